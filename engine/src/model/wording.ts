// What we say of a record, as plain text. It holds users' names and values, so each face escapes all of it.
import { baseName } from "./file-names.ts";
import {
  DEFAULT_VALUE_LENGTH,
  formatCount,
  formatKeyPath,
  formatMs,
  formatNumber,
  formatValue,
  shorten,
} from "./format.ts";
import { isHidden, isJsonObject, type Json } from "./json.ts";
import { RETRIED } from "./plugin-wording.ts";
import type { BuildRecord, CacheEvent, Cause, Change, Ignored, Subject, Tool } from "./record.ts";

const EVENT_NAMES: Record<CacheEvent, string> = {
  empty: "empty cache",
  disabled: "cache turned off",
  cleared: "cache cleared",
  corrupt: "damaged cache",
  evicted: "evicted from the cache",
  format: "new cache format",
  moved: "project moved",
  unobserved: "unobserved build",
};

/** `package.json › browserslist`, `option define.__API__`. */
export function describeSubject(subject: Subject): string {
  switch (subject.kind) {
    case "file":
      return subject.file;
    case "glob":
      return `${subject.file} in ${subject.pattern}`;
    case "key":
      return subject.path.length === 0 ? subject.file : `${subject.file} › ${formatKeyPath(subject.path)}`;
    case "option":
      return subject.path.length === 0 ? "options" : `option ${formatKeyPath(subject.path)}`;
    case "env":
      return `variable ${subject.name}`;
    case "package":
    case "tool":
    case "tag":
      return `${subject.kind} ${subject.name}`;
    case "expiry":
      return `expiry of ${subject.name}`;
    case "uncacheable":
      return `uncacheable ${subject.name}`;
    case "cache":
      return EVENT_NAMES[subject.name] ?? `cache ${subject.name}`;
    default:
      return "unknown cause";
  }
}

/** For where room is scarce: `browserslist`, `theme.css`. */
export function shortName(subject: Subject): string {
  switch (subject.kind) {
    case "file":
    case "glob":
      return baseName(subject.file);
    case "key":
    case "option":
      return formatKeyPath(subject.path) || describeSubject(subject);
    case "cache":
    case "unknown":
      return describeSubject(subject);
    default:
      return subject.name;
  }
}

/** The old and the new value as text. Where both are long, it starts near the place where they part. */
export function formatBeforeAndAfter(
  change: Change,
  maxLength = DEFAULT_VALUE_LENGTH,
): { before?: string; after?: string } {
  const before = wholeText(change, change.before);
  const after = wholeText(change, change.after);
  let shared = 0;
  if (before !== undefined && after !== undefined && Math.max(before.length, after.length) > maxLength) {
    while (shared < before.length && before[shared] === after[shared]) shared++;
  }
  const start = shared > maxLength / 2 ? shared - Math.floor(maxLength / 4) : 0;
  const cut = (text: string): string =>
    shorten(start === 0 ? text : `…${text.slice(start).replace(/^[\udc00-\udfff]/, "")}`, maxLength);
  return { ...(before !== undefined && { before: cut(before) }), ...(after !== undefined && { after: cut(after) }) };
}

function wholeText(subject: Subject, value: Json | undefined): string | undefined {
  if (value === undefined) return undefined;
  // A define's value is code, which brings its own quotes; a version needs none.
  const isBare =
    (subject.kind === "option" && subject.path[0] === "define") || ["package", "tool"].includes(subject.kind);
  return isBare && typeof value === "string" && /^.+$/.test(value) ? value : formatValue(value, Infinity);
}

/** `"chrome 120" → "chrome 70"`, `added: true`, `content changed`. Empty where the subject says it all. */
export function describeChange(change: Change, maxLength = DEFAULT_VALUE_LENGTH): string {
  const { before, after } = formatBeforeAndAfter(change, maxLength);
  if (before !== undefined && after !== undefined) {
    if (isHidden(change.before) && isHidden(change.after)) return "changed (value hidden)";
    return isReordering(change.before, change.after) ? "keys reordered" : `${before} → ${after}`;
  }
  if (change.kind === "glob") return change.change === "removed" ? "left the matches" : "joined the matches";
  if (change.change === "added") {
    return after === undefined ? "added" : isHidden(change.after) ? "added (value hidden)" : `added: ${after}`;
  }
  if (change.change === "removed") {
    return before === undefined || isHidden(change.before) ? "removed" : `removed: was ${before}`;
  }
  if (after !== undefined) return isHidden(change.after) ? "changed (value hidden)" : `now ${after}`;
  switch (change.kind) {
    case "file":
      return change.byTimestamp ? "timestamp changed" : "content changed";
    case "tool":
      return change.file === undefined ? "changed" : `${change.file} changed`;
    case "tag":
      return "invalidated";
    case "expiry":
      return "outlived its time to live";
    case "uncacheable":
      return change.note === RETRIED ? "tried again after it failed" : "runs in every build";
    case "cache":
      return "";
    case "unknown":
      return "no recorded input differs";
    default:
      return "changed";
  }
}

/** The two values, where `describeChange` gives them and nothing else. */
export function valuesDescribed(change: Change): { before: string; after: string } | undefined {
  const { before, after } = formatBeforeAndAfter(change);
  if (before === undefined || after === undefined) return undefined;
  return describeChange(change) === `${before} → ${after}` ? { before, after } : undefined;
}

function isReordering(before: Json | undefined, after: Json | undefined): boolean {
  if (!isJsonObject(before) || !isJsonObject(after)) return false;
  const entries = (value: object): string[] => Object.entries(value).map((entry) => JSON.stringify(entry));
  const [old, now] = [entries(before), entries(after)];
  return old.join() !== now.join() && old.sort().join() === now.sort().join();
}

export function describeVerdict(cause: Pick<Cause, "verdict" | "modules" | "cameOutSame">): string {
  if (cause.verdict === "needed") return "needed";
  if (cause.verdict === "needless") return "needless: same result";
  if (cause.cameOutSame === 0) return "partly needless";
  if (cause.cameOutSame === cause.modules.length)
    return "partly needless: every module came out the same, but the output may differ";
  return `partly needless: ${formatNumber(cause.cameOutSame)} of ${formatNumber(cause.modules.length)} came out the same`;
}

/** `it changed`, for a cause that is about the rebuilt module itself. Undefined for any other. */
export function describeOwnChange(change: Change, module: string): string | undefined {
  if (change.kind === "uncacheable" && change.name === module)
    return change.note === RETRIED ? "it failed in the last build" : "it is not cached";
  if (change.kind !== "file" || change.file !== module) return undefined;
  if (change.change === "added") return "it was added";
  return change.byTimestamp ? "its timestamp changed" : "it changed";
}

/** Saved or reformatted, with no new value in it. A key or option that came to the same result did change. */
export function isOnlyTouched({ kind, why }: Ignored): boolean {
  return kind === "file" && why === "same-content";
}

/** `nothing reads it`. */
export function describeWhyIgnored({ kind, why }: Pick<Ignored, "kind" | "why">): string {
  if (why === "same-content" && kind !== "file") return "same result";
  return { unread: "nothing reads it", "same-content": "same content", blocklisted: "on the blocklist" }[why] ?? why;
}

/** `package.json › version (nothing reads it)`. */
export function describeIgnored(ignored: Ignored): string {
  return `${describeSubject(ignored)} (${describeWhyIgnored(ignored)})`;
}

/** A line for each ignored change. Files that were only touched, as by an install or a checkout, share the last one. */
export function describeAllIgnored(all: readonly Ignored[], describe = describeIgnored): string[] {
  const touched = all.filter(isOnlyTouched);
  const others = all.filter((ignored) => !isOnlyTouched(ignored)).map((ignored) => describe(ignored));
  if (touched.length < 2) return [...others, ...touched.map(describeIgnored)];
  return [...others, `${formatCount(touched.length, "file")} touched (same content)`];
}

export type WorkUnit = "module" | "task";

/** What a tool's units of work are called. */
export function unitOf(tool: Tool): WorkUnit {
  return tool === "turbo" ? "task" : "module";
}

/** The same for many builds. Beside a bundler's, tasks count as modules. */
export function sharedUnitOf(records: readonly Pick<BuildRecord, "tool">[]): WorkUnit {
  return records.length > 0 && records.every(({ tool }) => tool === "turbo") ? "task" : "module";
}

/** The whole build in one line: `Rebuilt 157 of 227 modules in 2.0 s`. */
export function headline(record: BuildRecord): string {
  const { total, rebuilt } = record.modules;
  const time = formatMs(record.durationMs);
  const unit = unitOf(record.tool);
  const all = formatCount(total, unit);
  if (record.status === "failed") {
    const errors = record.errors?.length ?? 0;
    return `Build failed${errors > 0 ? ` with ${formatCount(errors, "error")}` : ""} in ${time}`;
  }
  if (rebuilt.length > 0) {
    if (record.previous === null && rebuilt.length === total) return `Built ${all} in ${time}`;
    return `Rebuilt ${formatNumber(rebuilt.length)} of ${all} in ${time}`;
  }
  const doubtful = new Set(record.stale.flatMap(({ modules }) => modules)).size;
  if (doubtful > 0) return `Reused ${all} in ${time}, and ${formatNumber(doubtful)} may be stale`;
  if (record.causes.length === 0) return `Nothing to rebuild: ${all} up to date in ${time}`;
  // A cause without modules may have redone only resolving, so the outputs say whether it went further.
  const wrote = record.outputs.some(({ change }) => change !== "same");
  return wrote
    ? `Updated the output from ${formatCount(total, `cached ${unit}`)} in ${time}`
    : `Rebuilt none of ${all} in ${time}`;
}

/** `155 modules · 1.9 s`. */
export function describeCost(moduleCount: number, costMs: number, record: BuildRecord): string {
  const unit = unitOf(record.tool);
  return `${moduleCount === 0 ? (unit === "task" ? "no task run" : "no module compiled") : formatCount(moduleCount, unit)} · ${formatMs(costMs)}`;
}

/** Of a change under work that an observed tool reused. */
export function describeRisk({ modules }: Cause, { tool }: BuildRecord): string {
  const reused = modules.length === 0 ? "its cache" : formatCount(modules.length, unitOf(tool));
  return `${tool} reused ${reused}, though this changed`;
}
