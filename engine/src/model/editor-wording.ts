// The short lines that stand beside a key in the editor, as plain text.
import { sayBecause } from "./change-sentences.ts";
import type { Forecast } from "./forecast.ts";
import { formatCount, formatMs } from "./format.ts";
import { readsAround, sourceOf } from "./graph-index.ts";
import type { DetailedRecord } from "./graph.ts";
import { costOf } from "./groups.ts";
import { isBranch, valueAt } from "./json.ts";
import { sumOf } from "./lists.ts";
import { type Readers, readersOf } from "./readers.ts";
import type { BuildRecord, Cause, Subject, Tool } from "./record.ts";
import { say, type Sentence } from "./sentence.ts";
import { describeChange, describeOwnChange, describeSubject, describeVerdict, unitOf } from "./wording.ts";

const inApps = (count: number): string => (count > 1 ? ` in ${count} apps` : "");

export interface EditVerdict {
  text: string;
  tone: "free" | "costly" | "failing";
}

/** What one edit would do, to every app that reads its file: `saving rebuilds about 155 modules (1.9 s)`. */
export function describeEdit(apps: { record: BuildRecord; forecast: Forecast }[], isSaved: boolean): EditVerdict {
  const [error] = apps.flatMap(({ forecast }) => forecast.errors ?? []);
  if (error) return { text: `a build would fail: ${error.message}`, tone: "failing" };
  const causes = apps.flatMap(({ forecast }) => forecast.causes);
  if (causes.length === 0) {
    // Only our own engine sees every read, and only a finished build makes them all.
    const isSure = apps.every(({ record }) => record.tool === "culprit" && record.status === "ok");
    const isBlocked = apps.some(({ forecast }) => forecast.ignored.some(({ why }) => why === "blocklisted"));
    return {
      text: `${isSure ? "no effect" : "no known effect"}${isBlocked ? ": on the blocklist" : ""}`,
      tone: "free",
    };
  }
  const has = (extent: string): boolean => causes.some((cause) => cause.extent === extent);
  const rebuilding = apps.filter(({ forecast }) => forecast.modules.rebuilt.length > 0);
  const count = sumOf(rebuilding, ({ forecast }) => forecast.modules.rebuilt.length);
  const ms = sumOf(apps, ({ forecast }) => forecast.estimatedMs);
  const time = ms > 0 ? ` (${formatMs(ms)})` : "";
  const bound = has("at-most") ? "at most " : count > 1 ? "about " : "";
  const unit = unitOf((rebuilding[0] ?? apps[0])?.record.tool ?? "culprit");
  let effect = `links the output again${time}`;
  if (count > 0) effect = `rebuilds ${bound}${formatCount(count, unit)}${inApps(rebuilding.length)}${time}`;
  else if (has("stale")) effect = "rebuilds nothing, and may leave stale output";
  else if (has("unknown")) effect = `may rebuild ${unit}s: only a build can tell`;
  else if (has("resolving")) effect = "resolves imports again";
  return { text: `${isSaved ? "the next build" : "saving"} ${effect}`, tone: "costly" };
}

/** The readers of a key that is read by its own name. One that is only a part of what is read has none of its own. */
export function ownReadersOf(record: DetailedRecord, subject: Subject): Readers | undefined {
  if (subject.kind === "env") return readersOf(record, subject);
  if (subject.kind !== "key" && subject.kind !== "option") return undefined;
  const { files, options } = record.snapshot;
  const value = valueAt(subject.kind === "key" ? files[subject.file] : options, subject.path);
  const isRead = readsAround(record, sourceOf({ ...subject, depth: "value" }), subject.path).some(
    ({ read }) =>
      "path" in read &&
      read.path.length === subject.path.length &&
      read.path.every((key, index) => key === subject.path[index]) &&
      (read.depth === "value" || !isBranch(value)),
  );
  return isRead ? readersOf(record, subject) : undefined;
}

/** `155 modules`, from the readers of one key in each app. Undefined where no module depends on it. */
export function describeDependents(apps: readonly Readers[], tool: Tool): string | undefined {
  const counts = apps.map(({ compiled, resolved }) => compiled.length + resolved.length).filter(Boolean);
  return counts.length > 0 ? `${formatCount(sumOf(counts, Number), unitOf(tool))}${inApps(counts.length)}` : undefined;
}

/** `Rebuilt 155 modules in build 12 (1.9 s)`. */
export function describeRebuildBy(causes: readonly Cause[], record: BuildRecord): string {
  const count = new Set(causes.flatMap(({ modules }) => modules)).size;
  const work = count > 0 ? `Rebuilt ${formatCount(count, unitOf(record.tool))}` : "Redid resolving or linking";
  const waste = causes.every(({ verdict }) => verdict === "needless") ? ", needlessly" : "";
  return `${work} in build ${record.id} (${formatMs(costOf(causes))})${waste}`;
}

export interface Advice {
  cause: Cause;
  isStale: boolean;
  message: string;
}

/** What a user can do something about. An edit that rebuilds the edited file is never among it, whatever came out. */
export function adviceOf(record: BuildRecord): Advice[] {
  const unit = unitOf(record.tool);
  const finish = (cause: Cause, isStale: boolean, what: string): Advice => {
    const change = describeChange(cause);
    const opening = `${describeSubject(cause)}${change && ` (${change})`} ${what}.`;
    const inferred = cause.inferred && "This is inferred from a list of known keys.";
    return { cause, isStale, message: [opening, inferred, cause.fix].filter(Boolean).join(" ") };
  };
  const isOrdinaryEdit = (cause: Cause): boolean =>
    cause.kind === "file" && cause.modules.includes(cause.file) && !cause.byTimestamp && !cause.at;
  return [
    ...record.stale.map((cause) => {
      const reused = formatCount(cause.modules.length, unit);
      return finish(cause, true, `may have left stale output: ${record.tool} reused ${reused} in build ${record.id}`);
    }),
    ...record.causes
      .filter((cause) => (cause.fix !== undefined || cause.edit) && !isOrdinaryEdit(cause))
      .map((cause) => {
        const count = cause.modules.length;
        const work = count > 0 ? `rebuilt ${formatCount(count, unit)}` : "redid resolving or linking";
        const verdict = cause.verdict === "needed" ? "" : `, ${describeVerdict(cause)}`;
        return finish(cause, false, `${work} in build ${record.id} (${formatMs(cause.costMs)}${verdict})`);
      }),
  ];
}

/** `Rebuilt in build 12: package.json › browserslist`. */
export function describeRebuiltBy(module: string, causes: readonly Cause[], record: BuildRecord): string {
  const [first, ...others] = causes;
  const more = others.length > 0 ? `, and ${formatCount(others.length, "more change")}` : "";
  return `Rebuilt in build ${record.id}${first ? `: ${describeOwnChange(first, module) ?? describeSubject(first)}${more}` : ""}`;
}

export function sayLastRebuilt(module: string, causes: readonly Cause[], record: BuildRecord): Sentence {
  return say`It was last rebuilt in build ${record.id}, ${sayBecause(causes, module)}.`;
}

export const NO_DIFF = {
  notFound: (name: string): string => `No recorded build has ${name} among its changes.`,
  noText: (name: string): string => `${name} has no old and new text to compare.`,
  gone: (name: string, build: number): string =>
    `The text of ${name} from before build ${build} is gone: the cache no longer holds it, or never did.`,
  binary: (name: string): string => `${name} is not text, so there is no diff to show.`,
};
