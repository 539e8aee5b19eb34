import type { Pass } from "../build/pass.ts";
import { type BuildRecord, type Cause, type OptionMetric, type Rerun, valueAt } from "../model/index.ts";

export function tracksMetrics(config: Pass["config"]): boolean {
  return valueAt(config?.options, ["optionInvalidation", "trackMetrics"]) === true;
}

/** With `optionInvalidation.trackMetrics`: how many requests each changed option ran again, and how many it spared. */
export function optionMetrics(
  { config, spared }: Pass,
  causes: Cause[],
  reruns: Rerun[],
): Pick<BuildRecord, "optionMetrics"> {
  if (!tracksMetrics(config)) return {};
  const made = causes.flatMap((cause, index): OptionMetric[] => {
    if (cause.kind !== "option") return [];
    return [{ path: cause.path, made: reruns.filter((rerun) => rerun.causes.includes(index)).length, skipped: 0 }];
  });
  const skipped = [...spared].map(([path, readers]) => ({
    path: JSON.parse(path) as string[],
    made: 0,
    skipped: readers.size,
  }));
  return { optionMetrics: [...made, ...skipped] };
}
