import { sayChange, sayEffect, sayRecurrence, sayRemarks } from "./change-sentences.ts";
import { isDotenv } from "./file-names.ts";
import { formatCount, formatList } from "./format.ts";
import { type DetailedRecord, type Snapshot, UNCHECKED } from "./graph.ts";
import { costOf } from "./groups.ts";
import { isHidden, type KeyPath, startsWithPath, valueAt } from "./json.ts";
import { type Readers, readersOf } from "./readers.ts";
import type { BuildRecord, Cause, Change, Ignored, Subject } from "./record.ts";
import { say, type Sentence, strong } from "./sentence.ts";
import { whyItMatters } from "./significance.ts";
import { describeWhyIgnored, shortName, unitOf } from "./wording.ts";

export interface KeyExplanation {
  subject: Subject;
  readers: Readers;
  /** The newest build in which it, or a key inside it, changed. */
  lastChange?: { build: number; causes: Cause[]; ignored: Ignored[] };
  /** It was a cause in `builds` of the last `of` builds. */
  cost: { builds: number; of: number; ms: number };
  /** A line each, the answer first. */
  sentences: Sentence[];
}

/** How far back a key is traced. */
export const RECENT_BUILDS = 50;

const MOST_CHANGES_SHOWN = 3;

/** What a key of a file is to a build: an option in Culprit's config file, a variable in a `.env` file. */
export function subjectOfKey(snapshot: Pick<Snapshot, "optionsFile">, file: string, path: KeyPath): Subject {
  if (file === snapshot.optionsFile) return { kind: "option", path: [...path], file };
  const [name] = path;
  if (name === undefined) return { kind: "file", file };
  return isDotenv(file) ? { kind: "env", name, file } : { kind: "key", file, path: [...path] };
}

/** `recent` may be in any order, with or without `record`. An empty path asks about the whole file. */
export function explainKey(
  record: DetailedRecord,
  recent: readonly BuildRecord[],
  file: string,
  path: KeyPath,
): KeyExplanation {
  const subject = subjectOfKey(record.snapshot, file, path);
  const concerns = (change: Change): boolean =>
    touches(change, subject) || touches(change, { kind: "key", file, path: [...path] });
  const builds = [record, ...recent.filter(({ id }) => id !== record.id)]
    .sort((a, b) => b.id - a.id)
    .map((build) => ({ build, causes: build.causes.filter(concerns), ignored: build.ignored.filter(concerns) }));
  const last = builds.find(({ causes, ignored }) => causes.length + ignored.length > 0);
  const costly = builds.filter(({ causes }) => causes.length > 0);
  const ms = costOf(costly.flatMap(({ causes }) => causes));
  const readers = subject.kind === "file" ? readersOfFile(record, file) : readersOf(record, subject);

  const sentences = record.stale
    .filter(concerns)
    .slice(0, MOST_CHANGES_SHOWN)
    .flatMap((cause) => sayStale(cause, record));
  const whoReads = sayReaders(record, subject, readers);
  const meaning = readers.requests.length > 0 ? whyItMatters(subject) : undefined;
  if (last && last.causes.length > 0) {
    for (const cause of last.causes.slice(0, MOST_CHANGES_SHOWN)) {
      sentences.push(sayEffect(cause, last.build), sayChange(cause), ...sayRemarks(cause));
    }
    sentences.push(...sayRest(last.causes, last.build));
    if (meaning) sentences.push([meaning]);
    sentences.push(capitalized(whoReads));
  } else {
    sentences.push(say`${strong(shortName(subject))}: ${whoReads}`);
    if (meaning) sentences.push([meaning]);
    for (const ignored of last?.ignored.slice(0, MOST_CHANGES_SHOWN) ?? []) {
      const which =
        shortName(ignored) === shortName(subject) ? say`Its change` : say`The change of ${shortName(ignored)}`;
      const why = describeWhyIgnored(ignored);
      sentences.push(say`${which} had no effect in build ${last?.build.id ?? 0} (${why}): ${sayChange(ignored)}`);
    }
    if (last) sentences.push(...sayRest(last.ignored, last.build));
  }
  if (costly.length > 0 && builds.length > 1) {
    sentences.push(sayRecurrence(costly.length, builds.length, ms));
  }
  return {
    subject,
    readers,
    ...(last && { lastChange: { build: last.build.id, causes: last.causes, ignored: last.ignored } }),
    cost: { builds: costly.length, of: builds.length, ms },
    sentences,
  };
}

/** A `.env` file is read through its variables. */
function readersOfFile(record: DetailedRecord, file: string): Readers {
  const variables = Object.keys(valueAt(record.snapshot.files, [file]) ?? {})
    .map((name) => subjectOfKey(record.snapshot, file, [name]))
    .filter(({ kind }) => kind === "env");
  return readersOf(record, { kind: "file", file }, ...variables);
}

/** Whether a recorded change changed the subject. */
function touches(change: Change, subject: Subject): boolean {
  if (subject.kind === "file") return "file" in change && change.file === subject.file;
  if (subject.kind === "env") return change.kind === "env" && change.name === subject.name;
  if (!("path" in subject) || !("path" in change) || change.kind !== subject.kind) return false;
  if (change.kind === "key" && change.file !== subject.file) return false;
  if (startsWithPath(change.path, subject.path)) return true;
  if (!startsWithPath(subject.path, change.path)) return false;
  // A change to a parent counts only where it reached this key.
  const rest = subject.path.slice(change.path.length);
  if (isHidden(change.before) || isHidden(change.after)) return true;
  return JSON.stringify(valueAt(change.before, rest)) !== JSON.stringify(valueAt(change.after, rest));
}

function sayStale(cause: Cause, record: BuildRecord): Sentence[] {
  const reused = strong(formatCount(cause.modules.length, unitOf(record.tool)));
  return [
    say`${strong(shortName(cause))} changed, and build ${record.id} reused ${reused} that may be stale.`,
    sayChange(cause),
    ...sayRemarks({ ...cause, verdict: "needed" }),
  ];
}

function sayRest(changes: readonly Change[], build: BuildRecord): Sentence[] {
  const rest = changes.length - MOST_CHANGES_SHOWN;
  return rest > 0 ? [say`And ${formatCount(rest, "more change")} inside it in build ${build.id}.`] : [];
}

const NOUNS: Partial<Record<Subject["kind"], string>> = { option: "option", env: "variable", file: "file" };

function sayReaders(record: BuildRecord, subject: Subject, readers: Readers): Sentence {
  const noun: Sentence = [NOUNS[subject.kind] ?? "key"];
  if (readers.requests.length === 0) {
    // Only our own engine sees every read, and only a finished build makes them all.
    if (record.tool !== "culprit") return say`no read of this ${noun} was seen in build ${record.id}.`;
    if (record.status === "failed") return say`nothing had read this ${noun} when build ${record.id} failed.`;
    return readers.listedBy.length > 0
      ? say`only the name of this ${noun} is read, so changing its value rebuilds nothing.`
      : say`nothing reads this ${noun}, so changing it rebuilds nothing.`;
  }
  const { compiled, resolved, link } = readers;
  const users = [
    ...(compiled.length > 0 ? [say`${nameOrCount(compiled, record)}`] : []),
    ...(resolved.length > 0 ? [say`the imports of ${nameOrCount(resolved, record)}`] : []),
    ...(link ? [say`linking`] : []),
  ];
  const unchecked = readers.requests.flatMap(({ id }) =>
    id.startsWith(UNCHECKED) ? [id.slice(UNCHECKED.length)] : [],
  );
  if (compiled.length === 0 && unchecked.length > 0)
    return say`this ${noun} is read by ${formatList(unchecked)}, but ${[record.tool]} does not check it, so a change may leave stale output.`;
  if (users.length === 0) return say`this ${noun} is read to set up the build.`;
  const listed = users.flatMap((user, index) => [
    ...(index === 0 ? [] : [index < users.length - 1 ? ", " : " and "]),
    ...user,
  ]);
  const isOne = users.length === 1 && resolved.length === 0 && compiled.length < 2;
  return say`${listed} ${[isOne ? "depends" : "depend"]} on this ${noun}.`;
}

/** Only our own words: a file's name keeps its case. */
function capitalized([first = "", ...rest]: Sentence): Sentence {
  return [typeof first === "string" ? first.charAt(0).toUpperCase() + first.slice(1) : first, ...rest];
}

function nameOrCount(modules: readonly string[], { tool }: BuildRecord): string {
  return modules.length === 1 ? modules.join("") : formatCount(modules.length, unitOf(tool));
}
