import fs from "node:fs";
import path from "node:path";
import { History, HistoryError } from "@culprit/engine/history";
import {
  type BuildRecord,
  type DetailedRecord,
  explainKey,
  explainModule,
  isInputOf,
  parseKeyPath,
  RECENT_BUILDS,
  sentenceText,
} from "@culprit/engine/model";
import { type CommandDefinition, type Invocation, UsageError } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { detailLines, readerLines } from "../terminal/report.ts";
import { styledSentence } from "../terminal/style.ts";

export const define: CommandDefinition = (command, invocation) => {
  command
    .description("explain a build, a module or a config key")
    .argument("[file | file#key.path]", "a module, or a key of a config file (default: the whole build)")
    .option("--build <id>", "the build to ask about (default: the last)")
    .action((question: string | undefined, flags: { build?: string }) => {
      try {
        answer(invocation, question, flags.build);
      } catch (error) {
        throw error instanceof HistoryError ? new UsageError(error.message) : error;
      }
    });
};

function answer({ root, terminal }: Invocation, question: string | undefined, id: string | undefined): void {
  const history = new History(root);
  const record = chosenBuild(history, root, id);
  if (question === undefined) {
    terminal.answer(record, (style) => [...diagnosticLines(record, style), ...detailLines(record, style)]);
    return;
  }
  const detailed = history.readDetailed(record.id);
  const { file, key } = subjectOf(question, root, detailed);
  if (key === undefined) {
    const { sentences, ...facts } = explainModule(detailed, file);
    terminal.answer({ kind: "module", build: record.id, ...facts, sentences: sentences.map(sentenceText) }, (style) =>
      sentences.map((sentence, index) => `${index === 0 ? "" : "  "}${styledSentence(sentence, style)}`),
    );
    return;
  }
  const { sentences, readers, ...facts } = explainKey(detailed, buildsUpTo(history, record.id), file, key);
  const ids = { requests: readers.requests.map(({ id }) => id), listedBy: readers.listedBy.map(({ id }) => id) };
  terminal.answer(
    {
      kind: "key",
      build: record.id,
      ...facts,
      readers: { ...readers, ...ids },
      sentences: sentences.map(sentenceText),
    },
    (style) => [
      ...sentences.map((sentence, index) => `${index === 0 ? "" : "  "}${styledSentence(sentence, style)}`),
      ...readerLines(readers, style),
    ],
  );
}

function chosenBuild(history: History, root: string, id: string | undefined): BuildRecord {
  if (id !== undefined) {
    if (!/^\d+$/.test(id)) throw new UsageError(`--build takes a build's number, and "${id}" is none.`);
    return history.read(Number(id));
  }
  // The last build by name: were it unreadable, an older one would answer another question.
  const last = history.ids().at(-1);
  if (last === undefined) throw new UsageError(`No build is recorded in ${root}. Run "culprit build" first.`);
  return history.read(last);
}

function buildsUpTo(history: History, id: number): BuildRecord[] {
  const records: BuildRecord[] = [];
  for (const record of history.newestFirst()) {
    if (record.id <= id && records.push(record) === RECENT_BUILDS) break;
  }
  return records;
}

/** A file and a key in it. The key is undefined for a module, and empty for a whole file that is no module. */
function subjectOf(question: string, root: string, record: DetailedRecord): { file: string; key?: string[] } {
  const isModule = (file: string): boolean =>
    record.modules.rebuilt.includes(file) || record.graph.modules.some((module) => module.path === file);
  const find = (name: string): string | undefined => {
    const absolute = path.resolve(root, name);
    const exists = fs.existsSync(absolute);
    // Modules go by their real path.
    const real = exists ? [path.relative(fs.realpathSync(root), fs.realpathSync(absolute))] : [];
    const names = [...real, path.relative(root, absolute)].map((file) => file.replaceAll(path.sep, "/"));
    const known = names.find(isModule) ?? names.findLast((file) => isInputOf(record, file));
    return known ?? (exists && fs.statSync(absolute).isFile() ? names[0] : undefined);
  };

  // A file's own name may hold a `#`, so the whole question is tried first.
  const whole = find(question);
  if (whole !== undefined)
    return isModule(whole) || !isInputOf(record, whole) ? { file: whole } : { file: whole, key: [] };
  for (const { index } of question.matchAll(/#/g)) {
    const file = find(question.slice(0, index));
    if (file === undefined) continue;
    const key = parseKeyPath(question.slice(index + 1));
    if (key) return { file, key };
    throw new UsageError(`"${question.slice(index + 1)}" is no key path. Write it as in: exports["./a.js"].import`);
  }
  throw new UsageError(`There is no file "${question.split("#")[0]}" in ${root}, and build ${record.id} knows none.`);
}
