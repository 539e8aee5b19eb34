import { formatCount, formatMs, formatNumber } from "./format.ts";
import { unitOf } from "./wording.ts";
import type { Change, Diagnostic, Ignored, Tool } from "./record.ts";

/** A cause before the work is done, so without a verdict. `costMs` is what the same work took last time. */
export type ForecastCause = Change & {
  modules: string[];
  costMs: number;
  inferred?: true;
  /**
   * In a forecast from a record: `modules` is only a bound, or it is empty and this is what would be redone.
   * `stale`: a loader reads it, and the tool would reuse that loader's modules all the same.
   */
  extent?: "at-most" | "resolving" | "linking" | "unknown" | "stale";
};

/** What a build would redo now. */
export interface Forecast {
  modules: { total: number; rebuilt: string[] };
  estimatedMs: number;
  causes: ForecastCause[];
  ignored: Ignored[];
  /** A module that would be compiled may turn out to import modules that are new, and those are not counted. */
  mayFindMore: boolean;
  /** Faults in the options or the entries, with which no build would start. */
  errors?: Diagnostic[];
  /** For an observed tool: the record that it rests on. */
  basis?: { tool: Tool; build: number };
}

export function forecastHeadline({ modules, causes, estimatedMs, errors, basis }: Forecast): string {
  const unit = unitOf(basis?.tool ?? "culprit");
  if (errors) return "A build would fail";
  if (causes.length === 0) return "A build would redo nothing";
  if (causes.some((cause) => cause.kind === "cache"))
    return unit === "task" ? "A build would run every task" : "A build would compile every module";
  if (basis && modules.rebuilt.length === 0 && causes.some(({ extent }) => extent === "stale")) {
    return `A build would compile nothing, and ${basis.tool} may leave stale output`;
  }
  if (basis && modules.rebuilt.length === 0 && causes.some(({ extent }) => extent === "unknown")) {
    return "Only a build can tell what these changes redo";
  }
  const time = estimatedMs > 0 ? `, in about ${formatMs(estimatedMs)}` : "";
  if (modules.rebuilt.length === 0) return `A build would compile nothing, and only resolve or link again${time}`;
  return `A build would rebuild ${formatNumber(modules.rebuilt.length)} of ${formatCount(modules.total, unit)}${time}`;
}
