import { formatCount, formatList } from "./format.ts";
import type { Read } from "./graph.ts";
import type { BuildRecord, Diagnostic } from "./record.ts";
import { describeSubject } from "./wording.ts";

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
  /** Where only the cold build failed. */
  coldErrors?: Diagnostic[];
}

export function verificationHeadline({ status, record, outputs, coldErrors }: Verification): string {
  if (status === "failed") return "The build fails with and without the cache, so nothing was compared.";
  if (status === "ok") {
    const count = record.outputs.filter(({ change }) => change !== "removed").length;
    return `The cache is right: ${formatCount(count, "output")} came out the same, warm and cold.`;
  }
  if (status === "nondeterministic") return "The build is nondeterministic: two cold builds differ from each other.";
  if (coldErrors) return "The cache is stale: the build passes with it, and fails without it.";
  if (record.status === "failed") return "The cache is stale: the build fails with it, and passes without it.";
  return `The cache is stale: a cold build differs in ${formatCount(outputs.length, "output")}.`;
}

export function describeSuspect({ request, module = request, verdict, missed }: Suspect): string {
  if (verdict === "nondeterministic") return `${module} differs from one cold build to the next.`;
  return missed.length === 0
    ? `${module} is stale. The input that the cache missed is unknown: no recorded read differs.`
    : `${module} is stale. The cache missed ${formatList([...new Set(missed.map(describeRead))])}.`;
}

function describeRead(read: Read): string {
  return read.kind === "glob" ? `the matches of ${read.pattern}` : describeSubject(read);
}
