import { describeRequest } from "../bundler/kinds.ts";
import type { RequestNode } from "../graph/request.ts";
import { describeInput } from "../inputs/inputs.ts";
import type { Diagnostic, Mismatch, Suspect, Verification } from "../model/index.ts";

const NEW_IN_EVERY_COLD_BUILD = new Set(["tag", "expiry"]);

/** What one build came to. */
export interface Outcome {
  /** For each output's name, its path in the output folder and the hash of its bytes. */
  outputs: Map<string, string>;
  nodes: Map<string, RequestNode>;
  errors: Diagnostic[];
}

export function differingOutputs(one: Outcome, other: Outcome): string[] {
  const names = new Set([...one.outputs.keys(), ...other.outputs.keys()]);
  return [...names].filter((name) => one.outputs.get(name) !== other.outputs.get(name)).sort();
}

/** For builds that differ. `again` is a second cold build, which tells staleness from chance. */
export function judge(warm: Outcome, cold: Outcome, again: Outcome): Omit<Verification, "record"> {
  const unsteady = new Set(differingOutputs(cold, again));
  const outputs = differingOutputs(warm, cold).map((name) => ({ name, verdict: verdictOf(unsteady.has(name)) }));
  const suspects = suspectsIn(warm, cold, again);
  // One bundle can hold a stale module beside a nondeterministic one.
  const isStale = [...outputs, ...suspects].some(({ verdict }) => verdict === "stale");
  return {
    status: verdictOf(!isStale),
    outputs,
    suspects,
    ...(cold.errors.length > 0 && { coldErrors: cold.errors }),
  };
}

function verdictOf(isUnsteady: boolean): Mismatch {
  return isUnsteady ? "nondeterministic" : "stale";
}

function suspectsIn(warm: Outcome, cold: Outcome, again: Outcome): Suspect[] {
  const differs = (id: string): boolean => {
    const [before, now] = [warm.nodes.get(id), cold.nodes.get(id)];
    return before !== undefined && now !== undefined && before.hash !== now.hash;
  };
  const suspects = [...cold.nodes.values()].flatMap(({ id, hash, reads, needs, given }): Suspect[] => {
    const cached = warm.nodes.get(id);
    if (!cached || !differs(id) || cached.given !== given || needs.some(([need]) => differs(need))) return [];
    const { module } = describeRequest(id);
    const verdict = verdictOf(again.nodes.get(id)?.hash !== hash);
    const seen = new Map(cached.reads);
    const missed = reads
      .flatMap(([input, fingerprint]) =>
        verdict === "stale" && seen.get(input) !== fingerprint ? [describeInput(input)] : [],
      )
      .filter(({ kind }) => !NEW_IN_EVERY_COLD_BUILD.has(kind));
    return [{ request: id, ...(module && { module }), verdict, missed }];
  });
  return suspects.sort((a, b) => (a.request < b.request ? -1 : 1));
}
