import { append } from "@culprit/engine/lists";
import type { BuildRecord, Mismatch, Suspect, Verification } from "@culprit/engine/model";
import { isInstalled, QuestionError } from "@culprit/engine/system";
import type { Account } from "../observer.ts";
import { readOf } from "../record/reads.ts";

/** What one run of the command came to. */
export interface Trial {
  passed: boolean;
  builds: { account: Account; record: BuildRecord }[];
  /** By name without the hash, which several files may share. */
  outputs: Map<string, { file: string; hash?: string }[]>;
}

export function differingOutputs(one: Trial, other: Trial): string[] {
  const names = new Set([...one.outputs.keys(), ...other.outputs.keys()]);
  const textOf = ({ outputs }: Trial, name: string): string => JSON.stringify(outputs.get(name) ?? []);
  return [...names].filter((name) => textOf(one, name) !== textOf(other, name)).sort();
}

/** For runs that differ. `again` is a second cold one, which tells staleness from chance. */
export function judge(warm: Trial, cold: Trial, again: Trial): Omit<Verification, "record"> {
  if (cold.passed !== again.passed) return { status: "nondeterministic", outputs: [], suspects: [] };
  const unsteady = new Set(differingOutputs(cold, again));
  const differing = warm.passed && cold.passed ? differingOutputs(warm, cold) : [];
  const outputs = differing.map((name) => ({ name, verdict: verdictOf(unsteady.has(name)) }));
  const suspects = suspectsIn(warm, cold, again, outputs);
  // One bundle can hold a stale module beside a nondeterministic one.
  const isStale = warm.passed !== cold.passed || [...outputs, ...suspects].some(({ verdict }) => verdict === "stale");
  if (isStale) refuseEdits(warm, cold, again);
  const coldErrors = cold.builds.flatMap(({ record }) => record.errors ?? []);
  return { status: verdictOf(!isStale), outputs, suspects, ...(!cold.passed && { coldErrors }) };
}

function verdictOf(isUnsteady: boolean): Mismatch {
  return isUnsteady ? "nondeterministic" : "stale";
}

function suspectsIn(warm: Trial, cold: Trial, again: Trial, outputs: Verification["outputs"]): Suspect[] {
  const alarms = warm.builds.flatMap(({ record }) => record.stale);
  const suspect = (module: string, verdict: Mismatch): Suspect => {
    const causes = verdict === "stale" ? alarms.filter(({ modules }) => modules.includes(module)) : [];
    return { request: module, module, verdict, missed: causes.flatMap(readOf) };
  };
  const [before, now, later] = [resultsOf(warm), resultsOf(cold), resultsOf(again)];
  if (before.size === 0) {
    // With no results to compare, the record's own alarms are all that names a module.
    if (outputs.length > 0 && outputs.every(({ verdict }) => verdict !== "stale")) return [];
    return [...new Set(alarms.flatMap(({ modules }) => modules))].sort().map((module) => suspect(module, "stale"));
  }
  const rebuilt = new Set(warm.builds.flatMap(({ record }) => record.modules.rebuilt));
  return [...now.keys()]
    .filter((module) => before.has(module) && before.get(module) !== now.get(module))
    .sort()
    .map((module) => suspect(module, verdictOf(later.get(module) !== now.get(module))))
    .filter(({ request, verdict, missed }) => verdict !== "stale" || missed.length > 0 || !rebuilt.has(request));
}

/** Each module's results, those of several compilers as one. */
function resultsOf({ builds }: Trial): Map<string, string> {
  const all = new Map<string, string[]>();
  for (const [module, hash] of builds.flatMap(({ account }) => Object.entries(account.results ?? {}))) {
    append(all, module, hash);
  }
  return new Map([...all].map(([module, hashes]) => [module, hashes.sort().join()]));
}

/** An edit between the builds would be blamed on the cache. */
function refuseEdits(warm: Trial, cold: Trial, again: Trial): void {
  const sourcesOf = ({ builds }: Trial): Map<string, string | undefined> =>
    new Map(builds.flatMap(({ account }) => account.graph.modules.map(({ path, hash }) => [path, hash])));
  const alarmed = new Set(warm.builds.flatMap(({ record }) => record.stale.flatMap(({ modules }) => modules)));
  const [before, now, later] = [sourcesOf(warm), sourcesOf(cold), sourcesOf(again)];
  for (const [path, hash] of before) {
    const isEdited = hash && now.get(path) && now.get(path) !== hash && later.get(path) === now.get(path);
    if (isEdited && !isInstalled(path) && !alarmed.has(path)) {
      throw new QuestionError(`${path} changed while the build was verified. Try again when the project is at rest.`);
    }
  }
}
