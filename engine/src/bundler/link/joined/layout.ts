import { append } from "../../../model/lists.ts";
import { digest } from "../../../system/hash.ts";
import type { Bindings } from "./bindings.ts";
import { isExternal, type Module } from "./graph.ts";
import { postOrder } from "./post-order.ts";

/** About how many modules share a file. An edit rewrites one such file, and its map. */
const MODULES_IN_A_PART = 64;

/** Modules that are fetched together. Fetching runs none of them, so a part may hold more than its user needs. */
export interface Part {
  modules: Module[];
  /** The entry or the target of an `import()` that it is named after. */
  start?: Module;
  /** It lies in that entry's own file. */
  isInline?: boolean;
}

/** What must be there before a module can run. */
interface Needs {
  parts: Part[];
  /** In the order in which they are imported. */
  externals: Module[];
}

export interface Layout {
  parts: Part[];
  /** Of each entry, and of each target of an `import()`. */
  needs: Map<Module, Needs>;
  /** For each entry, the targets of all the `import()`s that it can reach. */
  lazy: Map<Module, Module[]>;
}

/** Divides modules among files by their keys and imports alone, so that an edit to their code moves none. */
export function layOut(entries: Module[], bindings: Bindings): Layout {
  const called = (module: Module, calls: Map<string, Module>): Module[] =>
    bindings.live.has(module) ? [...calls.values()].filter((target) => !isExternal(target)) : [];
  const eager = new Map<Module, Module[]>();
  const eagerOf = (module: Module): Module[] => {
    if (!eager.has(module)) eager.set(module, [...bindings.after(module), ...called(module, module.requires)]);
    return eager.get(module) ?? [];
  };
  const reached = entries.map((entry) => postOrder([entry], (each) => [...eagerOf(each), ...called(each, each.loads)]));
  const lazy = new Map(
    entries.map((entry, index) => [entry, [...new Set(reached[index]?.flatMap((each) => called(each, each.loads)))]]),
  );
  const roots = [...new Set([...entries, ...[...lazy.values()].flat()])];
  const closures = new Map(roots.map((root) => [root, postOrder([root], eagerOf)]));

  // A module goes with the entries that start with it, or else with its one lazy user, or else with all shared ones.
  const groups = new Map<Module, string>();
  for (const [index, root] of roots.entries()) {
    for (const module of closures.get(root) ?? []) {
      const known = groups.get(module);
      if (index < entries.length) groups.set(module, `${known ?? "entries"} ${index}`);
      else if (!known?.startsWith("entries")) groups.set(module, known === undefined ? `lazy ${index}` : "shared");
    }
  }
  // What another entry loads later cannot lie in this entry's file, which would run when it is fetched.
  for (const [index, modules] of reached.entries())
    for (const module of modules)
      if (/^entries \d+$/.test(groups.get(module) ?? "") && groups.get(module) !== `entries ${index}`)
        groups.set(module, `${groups.get(module)} and later`);

  const members = new Map<string, Module[]>();
  for (const [module, group] of [...groups].sort(([a], [b]) => (a.key < b.key ? -1 : 1))) {
    if (module.wrapper) append(members, group, module);
  }
  const parts = [...members.values()].flatMap(divide);
  const partOf = new Map(parts.flatMap((part) => part.modules.map((module) => [module, part] as const)));
  for (const [index, root] of roots.entries()) {
    const [part, isInline] = [partOf.get(root), groups.get(root) === `entries ${index}`];
    if (part && (isInline || groups.get(root) === `lazy ${index}`)) Object.assign(part, { start: root, isInline });
  }
  const needsOf = (closure: Module[]): Needs => ({
    parts: [...new Set(closure.flatMap((module) => partOf.get(module) ?? []))],
    externals: closure.filter(isExternal),
  });
  return { parts, lazy, needs: new Map([...closures].map(([root, closure]) => [root, needsOf(closure)])) };
}

/** A key's hash says whether a part starts there, so a new module changes only the part that it joins. */
function divide(modules: Module[]): Part[] {
  if (modules.length <= MODULES_IN_A_PART) return [{ modules }];
  const parts: Part[] = [];
  for (const module of modules) {
    if (parts.length === 0 || parseInt(digest(module.key).slice(0, 4), 16) % MODULES_IN_A_PART === 0)
      parts.push({ modules: [] });
    parts.at(-1)?.modules.push(module);
  }
  return parts;
}
