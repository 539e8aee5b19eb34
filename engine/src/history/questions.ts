import fs from "node:fs";
import path from "node:path";
import type { BuildQuery, Explanation, HistoryQuery, PastBuilds } from "../api.ts";
import {
  type BuildRecord,
  type DetailedRecord,
  explainKey,
  explainModule,
  isInputOf,
  parseKeyPath,
  RECENT_BUILDS,
  trendsOf,
} from "../model/index.ts";
import { ifThere } from "../system/files.ts";
import { toProjectPath } from "../system/paths.ts";
import { QuestionError } from "../system/question-error.ts";
import { realPathOf } from "../system/real-paths.ts";
import { History } from "./history.ts";

export function recentBuilds(query: HistoryQuery): PastBuilds {
  const { root = ".", limit = RECENT_BUILDS, mode } = query;
  const { builds, unreadable } = newest(root, limit, (record) => mode === undefined || record.mode === mode);
  return { builds, trends: trendsOf(builds), unreadable };
}

export function detailedBuild({ root = ".", build }: BuildQuery): DetailedRecord {
  const history = new History(path.resolve(root));
  return history.readDetailed(build ?? history.lastId());
}

export function explain(question: string, query: BuildQuery): Explanation {
  const root = path.resolve(query.root ?? ".");
  const record = detailedBuild(query);
  const { file, key } = subjectOf(question, root, record);
  if (key === undefined) return { kind: "module", build: record.id, ...explainModule(record, file) };
  const recent = newest(root, RECENT_BUILDS, ({ id }) => id <= record.id).builds;
  return { kind: "key", build: record.id, ...explainKey(record, recent, file, key) };
}

function newest(root: string, limit: number, isWanted: (record: BuildRecord) => boolean): Omit<PastBuilds, "trends"> {
  const history = new History(path.resolve(root));
  history.refuseNewer();
  const builds: BuildRecord[] = [];
  const unreadable: PastBuilds["unreadable"] = [];
  const records = history.newestFirst((id, { message }) => builds.length < limit && unreadable.push({ id, message }));
  for (const record of records) {
    if (builds.length >= limit) break;
    if (isWanted(record)) builds.push(record);
  }
  return { builds, unreadable };
}

/** A file and a key in it. The key is undefined for a module, and empty for a whole file that is no module. */
function subjectOf(question: string, root: string, record: DetailedRecord): { file: string; key?: string[] } {
  const isModule = (file: string): boolean =>
    record.modules.rebuilt.includes(file) || record.graph.modules.some((module) => module.path === file);
  const find = (name: string): string | undefined => {
    const absolute = path.resolve(root, name);
    const exists = fs.existsSync(absolute);
    // Modules go by their real path.
    const real = exists ? [toProjectPath(realPathOf(root), realPathOf(absolute))] : [];
    const names = [...real, toProjectPath(root, absolute)];
    const known = names.find(isModule) ?? names.findLast((file) => isInputOf(record, file));
    return known ?? (exists && fs.statSync(absolute).isFile() ? names[0] : undefined);
  };

  if (ifThere(() => fs.statSync(path.resolve(root, question)))?.isDirectory()) {
    throw new QuestionError(`"${question}" is a folder. Name a file in it.`);
  }
  // A file's own name may hold a `#`, so the whole question is tried first.
  const whole = find(question);
  if (whole !== undefined)
    return isModule(whole) || !isInputOf(record, whole) ? { file: whole } : { file: whole, key: [] };
  for (const { index } of question.matchAll(/#/g)) {
    const file = find(question.slice(0, index));
    if (file === undefined) continue;
    const key = parseKeyPath(question.slice(index + 1));
    if (key) return { file, key };
    throw new QuestionError(`"${question.slice(index + 1)}" is no key path. Write it as in: exports["./a.js"].import`);
  }
  throw new QuestionError(
    `There is no file "${question.split("#")[0]}" in ${root}, and build ${record.id} knows none.`,
  );
}
