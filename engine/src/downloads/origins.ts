import { type History, HistoryError } from "../history/history.ts";
import type { GraphModule, Rerun } from "../model/graph.ts";
import { byText, distinctBy } from "../model/lists.ts";
import { bareSubject, type Cause, type Output, type Subject, subjectId } from "../model/record.ts";

/** Why an output's own code changed. */
export interface Origin {
  /** Empty where the cause is not known. */
  causes: Subject[];
  isOnlyIds: boolean;
}

/** What happened between the build that a visitor has and this one. */
export interface Changes {
  causes: Cause[];
  reruns: Rerun[];
  moduleOf: (request: string) => string | undefined;
  modules: GraphModule[];
  /** The modules of the visitor's build, asked for only where the causes do not tell what was edited. */
  modulesBefore: () => GraphModule[];
  /** No failed build lies between the two, so the causes are all that changed. */
  isDirect: boolean;
  /** Nothing can change an output unrecorded. In another tool, a plugin that writes the time can. */
  recordsEveryRead: boolean;
  /** The paths of the modules that an output holds. */
  heldBy: (output: Output) => string[];
  /** Modules whose id, or whose chunk's, is another than it was. */
  renumbered?: Set<string>;
}

/** None where its details are damaged. */
export function modulesOfBuild(history: History, id: number): GraphModule[] {
  try {
    return history.readDetailed(id).graph.modules;
  } catch (error) {
    if (error instanceof HistoryError) return [];
    throw error;
  }
}

const UNKNOWN: Subject = { kind: "unknown" };

/** A lost cache makes work, but changes no code. */
const canChangeCode = ({ kind, verdict }: Cause): boolean => kind !== "cache" && verdict !== "needless";

export function originsOf(changes: Changes): (output: Output) => Origin {
  const news = newsOf(changes);
  const byPath = new Map(changes.modules.map((module) => [module.path, module]));
  const all = distinct([...changes.causes.filter(canChangeCode), ...[...news.values()].flat()]);
  const only = changes.isDirect && all.length === 1 ? all : [];
  const importsOf = (path: string): string[] => byPath.get(path)?.imports ?? [];
  /** An import changes what is kept of both its ends. A page's template is a module that no output holds. */
  const isReached = (held: Set<string>): boolean =>
    held.size === 0
      ? [...news.keys()].every((path) => byPath.get(path)?.outputs.length === 0)
      : [...news.keys()].some((path) => importsOf(path).some((other) => held.has(other))) ||
        [...held].some((path) => importsOf(path).some((other) => news.has(other)));

  return (output) => {
    const held = new Set(changes.heldBy(output));
    // A module that is in no output, as when its one constant was inlined, has its effect in its importers.
    for (const path of held)
      for (const other of importsOf(path)) if (byPath.get(other)?.outputs.length === 0) held.add(other);
    const own = [...held].flatMap((path) => news.get(path) ?? []);
    const usesMovedId = (path: string): boolean =>
      [path, ...importsOf(path)].some((each) => changes.renumbered?.has(each));
    const copied = changes.causes.filter((cause) => isCopiedTo(cause, output));
    const isOnlyIds = own.length === 0 && [...held].some(usesMovedId);
    const rest = changes.recordsEveryRead || isOnlyIds || only[0]?.kind !== "file" || isReached(held) ? only : [];
    const found = own.length + copied.length > 0 ? distinct([...own, ...copied]) : rest;
    return { causes: found.filter(({ kind }) => kind !== "unknown"), isOnlyIds };
  };
}

function isCopiedTo(cause: Cause, { name }: Output): boolean {
  return (cause.kind === "file" || cause.kind === "glob") && cause.file === `public/${name}`;
}

/** The causes of each module that has a new result. */
function newsOf({ causes, reruns, moduleOf, modules, modulesBefore, isDirect }: Changes): Map<string, Subject[]> {
  const news = new Map<string, Subject[]>();
  for (const { id, outcome, causes: indexes } of reruns) {
    const path = outcome === "same" ? undefined : moduleOf(id);
    if (path === undefined) continue;
    const known = indexes.flatMap((index) => causes[index] ?? []).filter(canChangeCode);
    news.set(path, [...(news.get(path) ?? []), ...known]);
  }
  if (isDirect && [...news.values()].every((known) => known.length > 0)) return news;

  const hashes = new Map(modulesBefore().map(({ path, hash }) => [path, hash]));
  for (const { path, hash } of modules) {
    const isEdited = hash !== undefined && (hashes.get(path) ?? hash) !== hash;
    if (isEdited && !news.get(path)?.length) news.set(path, [{ kind: "file", file: path }]);
    else if (news.get(path)?.length === 0) news.set(path, [UNKNOWN]);
  }
  return news;
}

/** In an order that timing has no part in. */
function distinct(subjects: Subject[]): Subject[] {
  return distinctBy([...new Set(subjects)], subjectId)
    .sort(byText(subjectId))
    .map(bareSubject);
}
