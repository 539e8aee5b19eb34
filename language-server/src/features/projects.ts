import { type BuildRecord, describeChange, describeIgnored, groupCauses, headline } from "@culprit/engine/model";
import type { BuildSummary, ProjectState } from "../protocol.ts";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";

const DETAIL_LINES = 5;

export function serveProjects(session: Session): void {
  const { connection, documents, workspace } = session;

  session.onRequest("culprit/projects", () => {
    workspace.rescan();
    return workspace.projects.map((project) => stateOf(project, project.latest));
  });
  workspace.onHistoryChanged((project) => {
    const latest = workspace.projects.includes(project) ? project.latest : undefined;
    session.notify("culprit/historyChanged", stateOf(project, latest));
  });
  documents.onDidOpen(({ document }) => workspace.notice(document.uri));
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) workspace.notice(uri);
    // Where our own watchers do not work, such as on some network disks, the editor's may.
    for (const project of workspace.projects) {
      if (changes.some(({ uri }) => project.pathOf(uri).startsWith(".culprit/"))) project.refresh();
    }
  });
}

function stateOf({ uri, name }: Project, latest: BuildRecord | undefined): ProjectState {
  return { uri, name, ...(latest && { latest: summarize(latest) }) };
}

export function summarize(record: BuildRecord): BuildSummary {
  const { id, tool, status, startedAt } = record;
  const errors = (record.errors ?? []).map(({ file, message }) => (file ? `${file}: ${message}` : message));
  const causes = groupCauses(record.causes).map(({ title, causes: [only, ...others] }) =>
    [title, only && others.length === 0 && describeChange(only)].filter(Boolean).join(": "),
  );
  const ignored = record.ignored.map((change) => `No effect: ${describeIgnored(change)}`);
  const details = (errors.length > 0 ? errors : [...causes, ...ignored]).slice(0, DETAIL_LINES);
  return { id, tool, status, startedAt, headline: headline(record), details };
}
