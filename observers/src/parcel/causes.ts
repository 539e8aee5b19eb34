import { sumOf } from "@culprit/engine/lists";
import { type Cause, type Output, subjectId, type Verdict } from "@culprit/engine/model";
import { type Build, moduleOf } from "./build.ts";
import type { Finding } from "./changes.ts";
import { PHASES } from "./notes.ts";

const phaseMs = ({ notes }: Build, name: string): number => notes.phases.find((phase) => phase.name === name)?.ms ?? 0;

/** Resolving and transforming overlap, so each run gets a share of that phase's wall time, by its length. */
export function sharesOfTime(build: Build): Map<string, number> {
  const runs = build.notes.runs.filter(({ id }) =>
    ["asset", "path", "target", "entry"].includes(build.requests.get(id)?.type ?? ""),
  );
  const scale = phaseMs(build, PHASES.transform) / sumOf(runs, ({ ms }) => ms);
  return new Map(runs.map(({ id, ms }) => [id, ms * scale || 0]));
}

export interface Results {
  /** The rebuilt modules that came out as before. */
  same: Set<string>;
  outputs: Output[];
}

interface Tally {
  finding: Finding;
  modules: Set<string>;
  ms: number;
}

export function causesOf(
  build: Build,
  blamed: Map<string, Finding[]>,
  event: Finding | undefined,
  { same, outputs }: Results,
): Cause[] {
  const shares = sharesOfTime(build);
  const tallies = new Map<string, Tally>();
  const tallyOf = (finding: Finding): Tally => {
    const tally = tallies.get(subjectId(finding)) ?? { finding, modules: new Set(), ms: 0 };
    tallies.set(subjectId(finding), tally);
    return tally;
  };
  if (event) tallyOf(event);
  for (const id of build.ran) {
    const request = build.requests.get(id);
    // These hold the triggers of all below them, also of requests that this build no longer has.
    if (request?.type === "graph" || id === "BundleGraph") continue;
    const module = moduleOf(request);
    const findings = blamed.get(id) ?? [];
    for (const tally of findings.map(tallyOf)) {
      tally.ms += (shares.get(id) ?? 0) / findings.length;
      if (module !== undefined) tally.modules.add(module);
    }
  }
  if (tallies.size === 0) for (const finding of blamed.get("BundleGraph") ?? []) tallyOf(finding);

  const all = [...tallies.values()];
  const outputDiffers = outputs.some(({ change }) => change !== "same");
  const moduleDiffers = all.some(({ modules }) => [...modules].some((module) => !same.has(module)));
  const canJudge = build.before !== undefined && build.notes.errors.length === 0;
  const causes = all.map(({ finding, modules: reached, ms }): Cause => {
    // A module that was edited would have been rebuilt anyway, and must not make a needless cause look needed.
    const unedited = [...reached].filter((module) => !build.wasEdited(module));
    const modules = unedited.length > 0 && unedited.every((module) => same.has(module)) ? new Set(unedited) : reached;
    const cameOutSame = canJudge ? [...modules].filter((module) => same.has(module)).length : 0;
    const comesOrGoes = finding.kind !== "key" && (finding.change === "added" || finding.change === "removed");
    // Where no module differs, or an option is at play, this may be what changed the output.
    const mayShow =
      (outputDiffers && (!moduleDiffers || finding.kind === "option")) || (comesOrGoes && modules.size === 0);
    const verdict = canJudge && finding.kind !== "cache" ? verdictOf(modules.size, cameOutSame, mayShow) : "needed";
    return { ...finding, modules: [...modules].sort(), costMs: ms, cameOutSame, verdict };
  });

  const share = (ms: number, among: Cause[]): void => among.forEach((cause) => (cause.costMs += ms / among.length));
  const needed = causes.filter(({ verdict }) => verdict !== "needless");
  share(phaseMs(build, PHASES.bundle), causes);
  share(phaseMs(build, PHASES.package), needed.length > 0 ? needed : causes);
  return causes;
}

function verdictOf(modules: number, cameOutSame: number, mayShow: boolean): Verdict {
  if (cameOutSame === modules && !mayShow) return "needless";
  return cameOutSame > 0 ? "partly-needless" : "needed";
}
