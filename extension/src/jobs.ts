import { formatCount } from "@culprit/engine/model";
import * as vscode from "vscode";
import type {
  BuildOutcome,
  JobOutcome,
  ProjectState,
  Unfinished,
  VerifySummary,
} from "../../language-server/src/protocol.ts";
import { inform, warnWithLog } from "./notifications.ts";
import type { Server } from "./server.ts";
import { buildParams, settingsOf } from "./settings.ts";
import type { StatusBar } from "./status-bar.ts";
import { inert } from "./text.ts";

export async function build(
  server: Server,
  statusBar: StatusBar,
  project: ProjectState,
  builder: string,
): Promise<BuildOutcome> {
  await saveEdits(project);
  const result = await statusBar.whileBuilding(() =>
    withProgress(server, project, ["Building", "The build of"], (token) =>
      server.request("culprit/build", { ...buildParams(project.uri), builder }, token),
    ),
  );
  if (result.outcome === "recorded" && result.build.status === "failed") {
    await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  }
  return result;
}

export async function verify(
  server: Server,
  project: ProjectState,
  builder: string,
): Promise<JobOutcome<VerifySummary>> {
  await saveEdits(project);
  const end = await withProgress(server, project, ["Verifying", "The check of"], (token) =>
    server.request("culprit/verify", { ...buildParams(project.uri), builder }, token),
  );
  if (end.outcome !== "done") return end;
  const { status, tool, headline, details } = end.result;
  const message = [`${project.name}: ${headline}`, ...details.slice(0, 1)].join(" ");
  if (status === "ok") inform(message);
  else {
    const actions = [
      ...(status === "stale" && tool === "culprit" ? [{ title: "Clean the Cache", command: "culprit.clean" }] : []),
      { title: "Show Log", command: "culprit.showLog" },
    ];
    void vscode.window
      .showWarningMessage(inert(message), ...actions)
      .then((action) => action && vscode.commands.executeCommand(action.command, { project: project.uri }));
  }
  return end;
}

export async function clean(server: Server, project: ProjectState): Promise<void> {
  const { outcome } = await withProgress(server, project, ["Cleaning", "Cleaning"], (token) =>
    server.request("culprit/clean", buildParams(project.uri), token),
  );
  const tool = project.latest?.tool ?? "culprit";
  const other = tool === "culprit" ? "" : ` So is the cache of ${tool}, which is not Culprit's to drop.`;
  if (outcome === "done") inform(`The cache of ${project.name} is empty. The history is kept.${other}`);
}

export async function invalidateTag(server: Server, project: ProjectState, given?: string): Promise<void> {
  const tag = given ?? (await pickTag(server, project));
  if (tag === undefined) return;
  const end = await withProgress(server, project, ["Invalidating a tag of", "Invalidating a tag of"], (token) =>
    server.request("culprit/invalidate", { ...buildParams(project.uri), tag }, token),
  );
  if (end.outcome !== "done") return;
  inform(
    end.result.known
      ? `The next build compiles again whatever carries the tag "${tag}".`
      : `Nothing in the cache carries the tag "${tag}".`,
  );
}

async function pickTag(server: Server, { uri, name }: ProjectState): Promise<string | undefined> {
  const tags = await server.request("culprit/tags", { project: uri });
  if (tags.length === 0) {
    inform(`No build of ${name} has recorded a tag. A plugin gives one with build.tag("name").`);
    return undefined;
  }
  const items = tags.map((tag) => ({ label: inert(tag.name), description: formatCount(tag.modules, "module"), tag }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which tag?" }))?.tag.name;
}

async function saveEdits({ uri }: ProjectState): Promise<void> {
  if (settingsOf(uri).get<boolean>("saveBeforeBuild")) await vscode.workspace.saveAll();
}

/** Runs a job under a notification that can cancel it. A crash is thrown. */
async function withProgress<End extends BuildOutcome | JobOutcome<unknown>>(
  server: Server,
  { uri, name }: ProjectState,
  [doing, work]: [doing: string, work: string],
  start: (token: vscode.CancellationToken) => Promise<End>,
): Promise<End | Unfinished> {
  const location = vscode.ProgressLocation.Notification;
  const options = { location, title: inert(`${doing} ${name}`), cancellable: true };
  const end = await vscode.window.withProgress<End | Unfinished>(options, async (progress, token) => {
    const following = server.on("culprit/buildProgress", ({ project, message }) => {
      if (project === uri) progress.report({ message });
    });
    try {
      return await start(token);
    } catch (error) {
      // Cancelled before the server heard of it.
      if (token.isCancellationRequested) return { outcome: "cancelled" };
      throw error;
    } finally {
      following.dispose();
    }
  });
  if (end.outcome === "cancelled") vscode.window.setStatusBarMessage(inert(`${work} ${name} was cancelled`), 10_000);
  if (end.outcome === "ended") warnWithLog(`${name}: ${end.message}`);
  if (end.outcome === "crashed") throw new Error(`${work} ${name} crashed. ${end.message}`);
  return end;
}
