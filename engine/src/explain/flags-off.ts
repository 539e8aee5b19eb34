import type { Pass } from "../build/pass.ts";
import type { World } from "../inputs/world.ts";
import { FIX_TITLES, flagIsOff } from "../model/fix-wording.ts";
import { type Cause, type FixEdit, type Read, type Rerun, valueAt } from "../model/index.ts";
import { occursOnce, onlyMatch, placeAt, type Remedy, textNow } from "./remedy.ts";

/** Blames a precision flag that is off, where work came out the same that only the flag's coarse read had woken. */
export function flagAdvice(cause: Cause, reruns: () => Rerun[], { config }: Pass, world: World): Remedy | undefined {
  if (cause.verdict === "needed" || (cause.kind !== "key" && cause.kind !== "option")) return undefined;
  const flag = cause.kind === "key" ? "configKeyInvalidation" : "granularOptionInvalidation";
  if (valueAt(world.options, ["featureFlags", flag]) !== false) return undefined;
  const isCoarse = (read: Read): boolean =>
    cause.kind === "key"
      ? read.kind === "file" && read.file === cause.file
      : read.kind === "option" && read.depth === "value" && read.path.length === 1 && cause.path.length > 1;
  const isWasted = ({ outcome, differed }: Rerun): boolean =>
    outcome === "same" && differed.length > 0 && differed.every(isCoarse);
  if (!reruns().some(isWasted)) return undefined;

  const fix = flagIsOff(flag, cause.kind === "key" ? cause.file : `the option ${cause.path[0]}`);
  const file = config?.file;
  const text = file === undefined ? "" : textNow(file, world);
  const written = onlyMatch(text, new RegExp(`["']?${flag}["']?\\s*:\\s*false\\b`, "g"));
  if (file === undefined || !written || !occursOnce(text, written[0])) return { fix };
  const common = { title: FIX_TITLES.turnOn(flag), file };
  const edit: FixEdit = file.endsWith(".json")
    ? { ...common, kind: "set-key", path: ["featureFlags", flag], value: true }
    : { ...common, kind: "replace", find: written[0], replacement: written[0].replace(/false$/, "true") };
  return { fix, at: placeAt(file, text, written.index), edit };
}
