import { formatCount, formatMs } from "./format.ts";
import type { BuildRecord, Cause, Change } from "./record.ts";
import { code, say, type Sentence, strong } from "./sentence.ts";
import {
  describeChange,
  describeOwnChange,
  describeSubject,
  describeVerdict,
  formatBeforeAndAfter,
  shortName,
  unitOf,
  valuesDescribed,
} from "./wording.ts";

/** `describeChange`, with the values marked as code. */
export function sayChange(change: Change): Sentence {
  const values = valuesDescribed(change);
  if (values) return say`${code(values.before)} → ${code(values.after)}`;
  const text = describeChange(change);
  const { before, after } = formatBeforeAndAfter(change);
  if (before !== undefined && after !== undefined) return say`${text}`;
  const value = after ?? before;
  return value && text.endsWith(value) ? say`${text.slice(0, -value.length)}${code(value)}` : say`${text}`;
}

/** `browserslist rebuilt 155 modules in build 12 (1.9 s)`. */
export function sayEffect(cause: Cause, record: BuildRecord): Sentence {
  const name = strong(shortName(cause));
  const when = say`in build ${record.id} (${formatMs(cause.costMs)})`;
  return cause.modules.length === 0
    ? say`${name} redid only resolving or linking ${when}`
    : say`${name} rebuilt ${strong(formatCount(cause.modules.length, unitOf(record.tool)))} ${when}`;
}

/** `because of package.json › browserslist`, `because it changed`. */
export function sayBecause(causes: readonly Cause[], module: string): Sentence {
  const [only, another] = causes;
  if (!only) return say`for an unknown reason`;
  if (another) return say`because of ${formatCount(causes.length, "change")}`;
  const own = describeOwnChange(only, module);
  return own === undefined ? say`because of ${strong(describeSubject(only))}` : say`because ${[own]}`;
}

/** `Behind 2 of the last 12 builds, 3.6 s in all`. */
export function sayRecurrence(times: number, builds: number, ms: number): Sentence {
  return say`Behind ${times} of the last ${builds} builds, ${formatMs(ms)} in all`;
}

/** All else that is recorded of a cause, a sentence each. */
export function sayRemarks(cause: Cause): Sentence[] {
  return [
    ...(cause.verdict === "needed" ? [] : [say`This was ${describeVerdict(cause)}.`]),
    ...(cause.inferred ? [say`This is inferred from a list of known keys; the read was not seen.`] : []),
    ...[cause.note, cause.fix].flatMap((text) => (text === undefined ? [] : [say`${text}`])),
  ];
}

/** An edit that no build has seen yet. */
export function sayChangeSinceBuild(change: Change, record: BuildRecord): Sentence {
  return say`Edited since build ${record.id}: ${shortName(change)} ${sayChange(change)}`;
}
