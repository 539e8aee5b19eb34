import { formatCount, formatMs } from "./format.ts";
import { sumOf } from "./lists.ts";
import { type BuildRecord, type Change, type OptionMetric, type Subject, subjectId } from "./record.ts";
import { sharedUnitOf } from "./wording.ts";

/** What one key, option, file or other input has cost over many builds. */
export interface CauseTrend {
  subject: Subject;
  /** Ids of the builds in which it was a cause, oldest first. */
  builds: number[];
  /** Compilations: a module counts once for each build. */
  modules: number;
  costMs: number;
  /** The cost of the builds in which all that it redid came out the same. */
  needlessMs: number;
}

export interface Trends {
  builds: number;
  failed: number;
  durationMs: number;
  /** The share of modules taken from a cache, from 0 to 1, in builds that passed. Null if there were none. */
  hitRate: number | null;
  /** Of causes that were needless as a whole. What a partly needless one wasted is not recorded. */
  needlessMs: number;
  /** What an observed tool's cache has saved, net of writing it. Absent where no build measured that. */
  cacheSavedMs?: number;
  /** Costliest first. */
  causes: CauseTrend[];
  /** Changes that the blocklist let pass, most frequent first. */
  blocklisted: { subject: Subject; builds: number[] }[];
  /** Sums, over the builds that had `optionInvalidation.trackMetrics` on. */
  optionMetrics: OptionMetric[];
}

/** The records may be in any order. */
export function trendsOf(records: readonly BuildRecord[]): Trends {
  const causes = new Map<string, CauseTrend>();
  const blocklisted = new Map<string, Trends["blocklisted"][number]>();
  const metrics = new Map<string, OptionMetric>();
  for (const record of records.toSorted((a, b) => a.id - b.id)) {
    for (const cause of record.causes) {
      const fresh = { subject: subjectOf(cause), builds: [], modules: 0, costMs: 0, needlessMs: 0 };
      const trend = entryOf(causes, subjectId(cause), fresh);
      if (trend.builds.at(-1) !== record.id) trend.builds.push(record.id);
      trend.modules += cause.modules.length;
      trend.costMs += cause.costMs;
      if (cause.verdict === "needless") trend.needlessMs += cause.costMs;
    }
    for (const change of record.ignored.filter(({ why }) => why === "blocklisted")) {
      entryOf(blocklisted, subjectId(change), { subject: subjectOf(change), builds: [] }).builds.push(record.id);
    }
    for (const { path, made, skipped } of record.optionMetrics ?? []) {
      const metric = entryOf(metrics, JSON.stringify(path), { path, made: 0, skipped: 0 });
      metric.made += made;
      metric.skipped += skipped;
    }
  }
  const passed = records.filter(({ status }) => status === "ok");
  const total = sumOf(passed, ({ modules }) => modules.total);
  const savings = records.flatMap(({ cacheSavedMs }) => cacheSavedMs ?? []);
  return {
    ...(savings.length > 0 && { cacheSavedMs: sumOf(savings, (ms) => ms) }),
    builds: records.length,
    failed: records.length - passed.length,
    durationMs: sumOf(records, ({ durationMs }) => durationMs),
    hitRate: total === 0 ? null : 1 - sumOf(passed, ({ modules }) => modules.rebuilt.length) / total,
    needlessMs: sumOf([...causes.values()], ({ needlessMs }) => needlessMs),
    causes: [...causes.values()].sort((a, b) => b.costMs - a.costMs),
    blocklisted: [...blocklisted.values()].sort((a, b) => b.builds.length - a.builds.length),
    optionMetrics: [...metrics.values()].sort((a, b) => b.made - a.made || b.skipped - a.skipped),
  };
}

/** `12 builds took 8.1 s; 1 failed. 93% of modules came from the cache. Needless rebuilds cost 1.2 s.` */
export function describeTrends(trends: Trends, records: readonly BuildRecord[]): string {
  const { builds, failed, durationMs, hitRate, needlessMs, cacheSavedMs } = trends;
  return [
    `${formatCount(builds, "build")} took ${formatMs(durationMs)}${failed > 0 ? `; ${failed} failed` : ""}.`,
    ...(hitRate === null ? [] : [`${formatHitRate(hitRate)} of ${sharedUnitOf(records)}s came from the cache.`]),
    ...(cacheSavedMs === undefined ? [] : [describeSaving(cacheSavedMs)]),
    ...(needlessMs > 0 ? [`Needless rebuilds cost ${formatMs(needlessMs)}.`] : []),
  ].join(" ");
}

function describeSaving(ms: number): string {
  return ms >= 0
    ? `The cache saved about ${formatMs(ms)}, net of writing it.`
    : `The cache cost about ${formatMs(-ms)} more than it saved.`;
}

/** Rounded down, so that 100% means all. */
export function formatHitRate(hitRate: number): string {
  return `${Math.floor(hitRate * 100 + 1e-9)}%`;
}

/** Without what belongs to one build: values, cost, and the file that happened to set it. */
function subjectOf(change: Change): Subject {
  switch (change.kind) {
    case "file":
      return { kind: "file", file: change.file };
    case "glob":
      return { kind: "glob", pattern: change.pattern, file: change.file };
    case "key":
      return { kind: "key", file: change.file, path: change.path };
    case "option":
      return { kind: "option", path: change.path };
    case "cache":
      return { kind: "cache", name: change.name };
    case "unknown":
      return { kind: "unknown" };
    default:
      return { kind: change.kind, name: change.name };
  }
}

function entryOf<Value>(map: Map<string, Value>, key: string, fresh: Value): Value {
  const value = map.get(key) ?? fresh;
  map.set(key, value);
  return value;
}
