import { formatCount, formatList } from "./format.ts";
import type { Read } from "./graph.ts";
import { groupBy } from "./lists.ts";
import type { BuildRecord, Diagnostic } from "./record.ts";
import { describeSubject, unitOf } from "./wording.ts";

const MOST_ALIKE = 3;

/** `stale`: two cold builds agree, and the warm one does not. `nondeterministic`: the cold builds differ too. */
export type Mismatch = "stale" | "nondeterministic";

/** A piece of work whose result differs, though the results that it used do not. */
export interface Suspect {
  request: string;
  module?: string;
  verdict: Mismatch;
  /** Reads that the warm result lacks, or saw with another value. Empty where none does: the input is unknown. */
  missed: Read[];
}

/** How a build from the cache compares with one from nothing. */
export interface Verification {
  /** `failed`: both builds failed, so there was nothing to compare. */
  status: "ok" | "failed" | Mismatch;
  /** The warm build. */
  record: BuildRecord;
  /** The outputs that differ, by their names without the hash. */
  outputs: { name: string; verdict: Mismatch }[];
  suspects: Suspect[];
  /** How many outputs were compared, where the record does not list them all. */
  compared?: number;
  /** Where only the cold build failed. */
  coldErrors?: Diagnostic[];
}

export function verificationHeadline({ status, record, outputs, compared, coldErrors }: Verification): string {
  if (status === "failed") return "The build fails with and without the cache, so nothing was compared.";
  if (status === "ok") {
    const count = compared ?? record.outputs.filter(({ change }) => change !== "removed").length;
    return `The cache is right: ${formatCount(count, "output")} came out the same, warm and cold.`;
  }
  if (status === "nondeterministic") return "The build is nondeterministic: two cold builds differ from each other.";
  if (coldErrors) return "The cache is stale: the build passes with it, and fails without it.";
  if (record.status === "failed" || (record.tool !== "culprit" && outputs.length === 0))
    return "The cache is stale: the build fails with it, and passes without it.";
  return `The cache is stale: a cold build differs in ${formatCount(outputs.length, "output")}.`;
}

function describeSuspect({ request, module = request, verdict, missed }: Suspect): string {
  if (verdict === "nondeterministic") return `${module} differs from one cold build to the next.`;
  return missed.length === 0
    ? `${module} is stale. The input that the cache missed is unknown: no recorded read differs.`
    : `${module} is stale. The cache missed ${formatList([...new Set(missed.map(describeRead))])}.`;
}

/** A line each. Many modules of an observed tool that missed the same inputs share one. */
export function describeSuspects({ suspects, record }: Verification): string[] {
  const alike = groupBy(suspects, ({ request, verdict, missed }) =>
    record.tool === "culprit" ? request : JSON.stringify([verdict, missed]),
  );
  return [...alike.values()].flatMap((group) => {
    const rest = group.length - MOST_ALIKE;
    if (rest < 2) return group.map(describeSuspect);
    return [
      ...group.slice(0, MOST_ALIKE).map(describeSuspect),
      `The same holds for ${formatCount(rest, `more ${unitOf(record.tool)}`)}.`,
    ];
  });
}

/** What to do about a stale cache. */
export function remediesFor({ record, suspects }: Verification): string[] {
  if (record.tool === "culprit") return ['"culprit clean" drops the stale results.'];
  const proven = new Set(suspects.flatMap(({ module, verdict }) => (verdict === "stale" ? [module] : [])));
  const fixes = record.stale.flatMap(({ modules, fix }) =>
    fix && modules.some((one) => proven.has(one)) ? [fix] : [],
  );
  return fixes.length > 0 ? [...new Set(fixes)] : [`Deleting the cache of ${record.tool} drops the stale results.`];
}

function describeRead(read: Read): string {
  return read.kind === "glob" ? `the matches of ${read.pattern}` : describeSubject(read);
}
