import type { Cause, Change } from "@culprit/engine/model";

/** The note of a series' first record. */
export const BASELINE = "This is the first observed build: it is the baseline that the next is explained against.";

/** A cause with no work of its own yet. */
export function idleCause(change: Change): Cause {
  return { ...change, modules: [], costMs: 0, cameOutSame: 0, verdict: "needed" };
}
