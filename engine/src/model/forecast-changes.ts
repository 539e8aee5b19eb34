import { isBlocklisted } from "./blocklist.ts";
import type { Forecast, ForecastCause } from "./forecast.ts";
import { indexOf, readsAround, type RecordedRead, sourceOf } from "./graph-index.ts";
import { type DetailedRecord, type GraphRequest, type Read, UNCHECKED } from "./graph.ts";
import { costOf } from "./groups.ts";
import { isHidden, isJsonObject, type KeyPath, seenAt, startsWithPath, valueAt } from "./json.ts";
import { keptAnswers } from "./kept.ts";
import { sumOf } from "./lists.ts";
import { reachOf } from "./readers.ts";
import { type BuildRecord, type Change, type Ignored, subjectId } from "./record.ts";

const BLOCKLIST = ["optionInvalidation", "blocklist"];

export interface ForecastBasis {
  /** Earlier builds of the series. They tell the time that comes after compiling, where this one had nothing to do. */
  recent?: readonly BuildRecord[];
  /** The blocklist, where an edit that is not among the changes has given it a new value. */
  blocklist?: string[];
}

/**
 * What these changes would redo, by the reads that a build recorded. Early cutoff may spare some of it.
 * Invariant: a change is `ignored` only if no recorded read can see it.
 */
export function forecastChanges(
  record: DetailedRecord,
  changes: readonly Change[],
  { recent = [], blocklist: patterns }: ForecastBasis = {},
): Forecast {
  const causes: ForecastCause[] = [];
  const ignored: Ignored[] = [];
  const laterMs = timeAfterCompiling(record, recent);
  const blocklist = patterns ? { optionInvalidation: { blocklist: patterns } } : blocklistAfter(record, changes);
  for (const change of changes) {
    const isBlocked = record.tool === "culprit" && change.kind === "option" && isBlocklisted(blocklist, change.path);
    const cause = isBlocked ? undefined : causeOf(record, change, laterMs);
    if (cause) causes.push(cause);
    else ignored.push({ ...change, why: isBlocked ? "blocklisted" : "unread" });
  }
  const [only, ...others] = causes;
  const rebuilt =
    only && others.length === 0 ? only.modules : [...new Set(causes.flatMap(({ modules }) => modules))].sort();
  if (rebuilt.length === record.modules.total)
    for (const cause of causes) if (cause.extent === "stale") cause.extent = "unknown";
  return {
    modules: { total: record.modules.total, rebuilt },
    estimatedMs: causes.length === 0 ? 0 : Math.round(timeToCompile(record, rebuilt) + laterMs),
    causes: causes.sort((a, b) => b.costMs - a.costMs),
    ignored,
    mayFindMore: causes.length > 0,
  };
}

function causeOf(record: DetailedRecord, change: Change, laterMs: number): ForecastCause | undefined {
  const index = indexOf(record);
  if (change.kind === "cache") {
    const modules = [...index.modules.keys()].sort();
    return { ...change, modules, costMs: timeToCompile(record, modules) + laterMs };
  }
  const woken = readsThatMaySee(record, change).filter(({ read }) => sightOf(record, read, change));
  const { requests, compiled, resolved, link } = reachOf(record, woken);
  const costMs = timeToCompile(record, compiled) + laterMs;
  if (compiled.length > 0) {
    const isBound = woken.some(({ read }) => sightOf(record, read, change) === "maybe");
    return { ...change, modules: compiled, costMs, ...(isBound && { extent: "at-most" as const }) };
  }
  // No request needs the one that runs a script config: what it does shows only in the options that it gives.
  const makesOptions = ({ id, role }: GraphRequest): boolean => role === "settings" && !index.dependents.has(id);
  const open = requests.filter(makesOptions);
  const isUnchecked = open.length > 0 && open.every(({ id }) => id.startsWith(UNCHECKED));
  if (isUnchecked && outlivesEdit(record, change)) return { ...change, modules: [], costMs: 0, extent: "stale" };
  const isOpen = change.kind !== "option" && open.length > 0;
  if (isOpen || change.kind === "unknown" || liftsBlock(change))
    return { ...change, modules: [], costMs: 0, extent: "unknown" };
  const resolves = resolved.length > 0 || requests.some(({ role }) => role === "resolve");
  if (resolves || link) return { ...change, modules: [], costMs, extent: resolves ? "resolving" : "linking" };
  const isNeeded = requests.some((request) => !makesOptions(request));
  return isNeeded ? { ...change, modules: [], costMs: 0, extent: "unknown" } : undefined;
}

/** Whether cached modules would be behind after it: the cache is on disk, and the edit brings back no value of theirs. */
function outlivesEdit({ snapshot, stale }: DetailedRecord, change: Change): boolean {
  const type = valueAt(snapshot.options, ["cache", "type"]);
  const isUndone = (earlier: Change): boolean =>
    subjectId(earlier) === subjectId(change) && JSON.stringify(earlier.before) === JSON.stringify(change.after);
  return (type === "filesystem" || type === "persistent") && !stale.some(isUndone);
}

function readsThatMaySee(record: DetailedRecord, change: Change): RecordedRead[] {
  if (change.kind === "cache" || change.kind === "unknown") return [];
  const sources = new Set([sourceOf("path" in change ? { ...change, depth: "value" } : change)]);
  if ("file" in change && change.file !== undefined) sources.add(sourceOf({ kind: "file", file: change.file }));
  if (change.kind === "env" && change.change !== "changed") sources.add(sourceOf({ kind: "env", name: "*" }));
  return [...sources].flatMap((source) => readsAround(record, source, "path" in change ? change.path : []));
}

/** Whether a read sees the change. `maybe`: the request looks closer before it runs, at what no record holds. */
function sightOf(record: DetailedRecord, read: Read, change: Change): "yes" | "maybe" | undefined {
  if (read.kind === "file") {
    const comesOrGoes = (change.kind === "file" || change.kind === "glob") && change.change !== "changed";
    return !read.presenceOnly || comesOrGoes ? "yes" : undefined;
  }
  if (!("path" in read)) return "yes";
  const path = "path" in change ? change.path : change.kind === "env" ? [change.name] : undefined;
  if (!path) return "yes";
  if (record.tool === "culprit" && read.kind === "option" && read.depth === "names" && read.path.length === 1) {
    // A module is compiled again only for a define that it mentions, and it reads those that exist by value.
    if (read.path[0] === "define" && path[0] === "define") return change.change === "added" ? "maybe" : undefined;
    // This read stands for the plugins that apply to one module, which `use` and `include` decide.
    if (read.path[0] === "plugins" && path[0] === "plugins") return path[2] === "options" ? undefined : "maybe";
  }
  return differs(read, path, change) ? "yes" : undefined;
}

function differs(read: Extract<Read, { path: string[] }>, path: KeyPath, change: Change): boolean {
  const { before, after } = change;
  if (startsWithPath(read.path, path)) {
    if ((before === undefined && after === undefined) || isHidden(before) || isHidden(after)) return true;
    const rest = read.path.slice(path.length);
    const [old, now] = [before, after].map((value) => JSON.stringify(seenAt(valueAt(value, rest), read.depth)));
    return old !== now;
  }
  if (!startsWithPath(path, read.path)) return false;
  if (read.depth === "value") return true;
  return read.depth === "names" && path.length === read.path.length + 1 && change.change !== "changed";
}

const isOfBlocklist = (change: Change): boolean => change.kind === "option" && change.path.join() === BLOCKLIST.join();

function blocklistAfter({ snapshot }: DetailedRecord, changes: readonly Change[]) {
  const edited = changes.find(isOfBlocklist);
  if (edited) return { optionInvalidation: { blocklist: edited.after ?? [] } };
  return isJsonObject(snapshot.options) ? snapshot.options : {};
}

/** Changes that the pattern held back count from now on, and the record does not hold them. */
function liftsBlock(change: Change): boolean {
  const { before, after } = change;
  if (!isOfBlocklist(change) || !Array.isArray(before)) return false;
  return before.some((pattern) => !Array.isArray(after) || !after.includes(pattern));
}

const keptTimes = keptAnswers<DetailedRecord, number>();

/** Kept by the list itself, which `reachOf` gives again for each keystroke in a value. */
function timeToCompile(record: DetailedRecord, modules: readonly string[]): number {
  return keptTimes(record, modules, () => {
    const known = indexOf(record).modules;
    return sumOf(modules, (path) => known.get(path)?.ms ?? 0);
  });
}

/** What the last build that compiled anything spent on all else, such as linking and minifying. */
function timeAfterCompiling(record: DetailedRecord, recent: readonly BuildRecord[]): number {
  const [last] = [record, ...recent]
    .filter(({ id, status, modules }) => id <= record.id && status === "ok" && modules.rebuilt.length > 0)
    .sort((a, b) => b.id - a.id);
  if (!last) return 0;
  const spent = costOf(last.causes);
  // Writing a whole new cache tells nothing of what an edit will add to it.
  const writing = last.phases.find(({ name }) => name === "write cache")?.ms ?? 0;
  const once = last.modules.rebuilt.length === last.modules.total ? writing : 0;
  return Math.max(0, spent - once - timeToCompile(record, last.modules.rebuilt));
}
