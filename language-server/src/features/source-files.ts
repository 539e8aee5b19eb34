import {
  type Cause,
  describeRebuiltBy,
  describeSubject,
  type DetailedRecord,
  explainKey,
  explainModule,
  isInputOf,
  isSameSeries,
  RECENT_BUILDS,
  sayLastRebuilt,
  sentenceText,
  subjectTarget,
} from "@culprit/engine/model";
import type { FileExplanation } from "../protocol.ts";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";

export function serveSourceFiles(session: Session): void {
  const { workspace } = session;

  session.onRequest("culprit/explainFile", ({ uri }) => {
    workspace.notice(uri);
    const built = workspace.projects.flatMap((project) => {
      const record = project.latest && project.readableDetailed(project.latest.id);
      return record ? [{ project, record, file: project.pathOf(uri) }] : [];
    });
    const users = built.filter(({ record, file }) => isModuleOf(record, file) || isInputOf(record, file));
    // Where no app uses the file, the one around it says so.
    const nearest = built.toSorted((a, b) => a.file.length - b.file.length).slice(0, 1);
    return (users.length > 0 ? users : nearest).map(({ project, record, file }) => explain(project, record, file));
  });

  session.onRequest("culprit/rebuiltFiles", () => workspace.projects.flatMap(rebuiltIn));
}

function isModuleOf({ modules, graph }: DetailedRecord, file: string): boolean {
  return modules.rebuilt.includes(file) || graph.modules.some(({ path }) => path === file);
}

function explain(project: Project, record: DetailedRecord, file: string): FileExplanation {
  const recent = project
    .records()
    .filter((build) => isSameSeries(build, record))
    .slice(0, RECENT_BUILDS);
  const about = { project: project.uri, name: project.name };
  const linksTo = (causes: Cause[], build: number): FileExplanation["causes"] =>
    causes
      .filter(({ kind }) => kind !== "cache" && kind !== "unknown")
      .map((cause) => ({
        title: describeSubject(cause),
        link: { project: project.uri, build, target: subjectTarget(cause) },
      }));

  if (!isModuleOf(record, file) && isInputOf(record, file)) {
    const { sentences, lastChange } = explainKey(record, recent, file, []);
    return {
      ...about,
      lines: sentences.map(sentenceText),
      causes: linksTo(lastChange?.causes ?? [], lastChange?.build ?? 0),
    };
  }
  const { sentences, status } = explainModule(record, file);
  const last = status === "absent" ? undefined : recent.find(({ modules }) => modules.rebuilt.includes(file));
  const causes = last?.causes.filter(({ modules }) => modules.includes(file)) ?? [];
  const earlier = last && last.id !== record.id ? [sayLastRebuilt(file, causes, last)] : [];
  return {
    ...about,
    lines: [...sentences, ...earlier].map(sentenceText),
    causes: linksTo(causes, last?.id ?? record.id),
    ...(status !== "absent" && {
      graph: { project: project.uri, build: record.id, target: { kind: "module", path: file } },
    }),
  };
}

function rebuiltIn(project: Project): { uri: string; tooltip: string }[] {
  const record = project.latest;
  if (!record) return [];
  const causesOf = new Map(record.modules.rebuilt.map((module): [string, Cause[]] => [module, []]));
  for (const cause of record.causes) for (const module of cause.modules) causesOf.get(module)?.push(cause);
  return [...causesOf].map(([module, causes]) => ({
    uri: project.uriOf(module),
    tooltip: describeRebuiltBy(module, causes, record),
  }));
}
