import { HistoryError } from "@culprit/engine/history";
import { type BuildRecord, type Cause, describeSubject, formatCount, type Graph, unitOf } from "@culprit/engine/model";

/** What a build in CI must keep to. */
export interface Guard {
  failOn?: ("needless" | "stale")[];
  maxRebuilt?: number;
}

/** A sentence for each breach. `graphOf` is called only where a cause is needless. */
export function breachesOf(
  record: BuildRecord,
  { failOn = [], maxRebuilt = Infinity }: Guard,
  graphOf: (build: number) => Graph,
): string[] {
  const unit = unitOf(record.tool);
  const { length } = record.modules.rebuilt;
  const suspects = failOn.includes("needless") ? record.causes.filter(({ verdict }) => verdict === "needless") : [];
  const own = suspects.length > 0 ? ownSources(record, graphOf(record.id)) : new Set<string>();
  const hashesIn = (build: number | null): Map<string, string | undefined> =>
    new Map(modulesOf(build, graphOf).map(({ path, hash }) => [path, hash]));
  const [before, now] = suspects.some(({ byTimestamp }) => byTimestamp)
    ? [record.previous, record.id].map(hashesIn)
    : [];
  // Where a record has no hash, a new timestamp may well be an edit.
  const isOnlyTouched = (cause: Cause): boolean => {
    if (cause.kind !== "file" || !cause.byTimestamp) return false;
    const hash = now?.get(cause.file);
    return hash !== undefined && hash === before?.get(cause.file);
  };
  const work = ({ modules }: Cause): string =>
    modules.length === 0 ? "redid resolving or linking" : `rebuilt ${formatCount(modules.length, unit)}`;
  return [
    ...(length > maxRebuilt
      ? [`--max-rebuilt ${maxRebuilt}: ${formatCount(length, unit)} ${length === 1 ? "was" : "were"} rebuilt.`]
      : []),
    ...suspects
      .filter((cause) => !isEditOf(own, cause, record) || isOnlyTouched(cause))
      .map((cause) => `--fail-on needless: ${describeSubject(cause)} ${work(cause)}, to the same result.`),
    ...(failOn.includes("stale") ? record.stale : []).map(
      (risk) =>
        `--fail-on stale: ${formatCount(risk.modules.length, unit)} may be stale under ${describeSubject(risk)}.`,
    ),
  ];
}

/** None for a build that was pruned or damaged. */
function modulesOf(build: number | null, graphOf: (build: number) => Graph): Graph["modules"] {
  try {
    return build === null ? [] : graphOf(build).modules;
  } catch (error) {
    if (error instanceof HistoryError) return [];
    throw error;
  }
}

/** A task's own sources are its input files. The repository's are read by requests that need no other. */
function ownSources({ tool }: BuildRecord, { modules, requests }: Graph): Set<string> {
  if (tool !== "turbo") return new Set(modules.map(({ path }) => path));
  const reads = requests.flatMap((request) => (request.needs.length > 0 ? request.reads : []));
  return new Set(reads.flatMap((read) => (read.kind === "file" ? read.file : [])));
}

/** Nobody can avoid rebuilding what they edited, be it only a comment. */
function isEditOf(sources: ReadonlySet<string>, cause: Cause, { tool }: BuildRecord): boolean {
  // A manifest that is imported is a module, and still config to all others.
  if (cause.kind === "key")
    return (
      sources.has(cause.file) && cause.modules.length > 0 && cause.modules.every((module) => module === cause.file)
    );
  if (cause.kind !== "file") return false;
  // Turborepo's advice is given for prose, which is no task's source.
  return sources.has(cause.file) && !(tool === "turbo" && cause.fix !== undefined);
}
