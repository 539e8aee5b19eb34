import { indexOf } from "../graph-index.ts";
import type { DetailedRecord, GraphModule } from "../graph.ts";
import { keptFor } from "../kept.ts";
import { append, groupBy } from "../lists.ts";
import type { Output } from "../record.ts";
import { wayBack } from "../way-back.ts";
import { markedGroups, type MarkedGroup } from "./causes.ts";
import { moduleTree, type TreeNode } from "./module-tree.ts";

/** One output, or those that there is no room to draw one by one. */
export interface OutputGroup {
  id: string;
  label: string;
  outputs: Output[];
}

/** A record, indexed for the views. */
export interface Scene {
  record: DetailedRecord;
  groups: MarkedGroup[];
  /** With those that a filter has left out of `groups`. */
  allGroups: MarkedGroup[];
  tree: TreeNode;
  modules: Map<string, GraphModule>;
  importers: Map<string, string[]>;
  rebuilt: Set<string>;
  /** Rebuilt, to the result that they had before. */
  cameOutSame: Set<string>;
  /** The groups that had each module rebuilt, costliest first. */
  groupsOf: Map<string, MarkedGroup[]>;
  /** Reused by an observed tool, though an input of theirs changed. */
  stale: Set<string>;
  outputs: OutputGroup[];
  /** For each module with no code in any output, as when its one constant was inlined: its importers' outputs. */
  borrowed: Map<string, Set<string>>;
}

const MAX_OUTPUT_NODES = 8;
const PLAIN_STYLE_SHEET = /(?<!\.module)\.(css|s[ac]ss|less)$/;

/** Made once for each record that the source keeps. */
export const sceneOf = keptFor(index);

function index(record: DetailedRecord): Scene {
  const groups = markedGroups(record);
  const { modules, importers } = indexOf(record);
  const groupsOf = new Map<string, MarkedGroup[]>();
  for (const group of groups) {
    for (const path of new Set(group.causes.flatMap((cause) => cause.modules))) append(groupsOf, path, group);
  }
  const same = new Set(record.reruns.filter(({ outcome }) => outcome === "same").map(({ id }) => id));
  const changed = new Set(record.reruns.filter(({ outcome }) => outcome !== "same").map(({ id }) => id));
  const compiledBy = (ids: Set<string>) => [...ids].flatMap((id) => indexOf(record).requests.get(id)?.module ?? []);
  const cameOutSame = new Set(compiledBy(same));
  for (const path of compiledBy(changed)) cameOutSame.delete(path);
  return {
    record,
    groups,
    allGroups: groups,
    tree: moduleTree(record.graph.modules),
    modules,
    importers,
    rebuilt: new Set(record.modules.rebuilt),
    cameOutSame,
    groupsOf,
    stale: new Set(record.stale.flatMap((cause) => cause.modules)),
    outputs: groupOutputs(record.outputs),
    borrowed: borrowedOutputs(modules),
  };
}

function borrowedOutputs(modules: Map<string, GraphModule>): Scene["borrowed"] {
  const borrowed: Scene["borrowed"] = new Map();
  const homeless = new Set([...modules.values()].filter(({ outputs }) => outputs.length === 0).map(({ path }) => path));
  const pending = [...modules.values()]
    .filter(({ imports }) => homeless.size > 0 && imports.some((path) => homeless.has(path)))
    .flatMap(({ imports, outputs }) => outputs.map((name) => ({ imports, name })));
  for (const { imports, name } of pending) {
    for (const path of imports) {
      const module = modules.get(path);
      if (!module || module.outputs.length > 0 || borrowed.get(path)?.has(name)) continue;
      borrowed.set(path, (borrowed.get(path) ?? new Set<string>()).add(name));
      pending.push({ imports: module.imports, name });
    }
  }
  return borrowed;
}

function outputNamesOf(scene: Scene, path: string): string[] {
  const borrowed = scene.borrowed.get(path);
  if (borrowed) return [...borrowed];
  const names = scene.modules.get(path)?.outputs ?? [];
  // A linker also lists an extracted style sheet under the script that imports it, though it puts nothing there.
  const sheets = PLAIN_STYLE_SHEET.test(path) ? names.filter((name) => name.endsWith(".css")) : [];
  return sheets.length > 0 ? sheets : names;
}

/** Entries first. Source maps go with the code that they map, and are not drawn. */
function groupOutputs(outputs: Output[]): OutputGroup[] {
  const drawn = outputs.filter(({ name, change }) => change !== "removed" && !name.endsWith(".map"));
  const rank = ({ entry, name }: Output) => (entry ? 0 : /\.(m?js|css|html)$/.test(name) ? 1 : 2);
  drawn.sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
  const byName = groupBy(drawn, ({ name }) => name);
  const groups = [...byName].map(([name, named]) => ({ id: `output:${name}`, label: name, outputs: named }));
  if (groups.length <= MAX_OUTPUT_NODES) return groups;
  const rest = groups.splice(MAX_OUTPUT_NODES - 1).flatMap((group) => group.outputs);
  return [...groups, { id: "outputs:rest", label: `${rest.length} more files`, outputs: rest }];
}

export function hasChanged({ outputs }: OutputGroup): boolean {
  return outputs.some(({ change }) => change !== "same");
}

/** By output's name: the places of its modules in the tree's list. */
const placesByOutput = keptFor((scene: Scene) => {
  const places = new Map<string, number[]>();
  scene.tree.modules.forEach(({ path }, place) => {
    for (const name of outputNamesOf(scene, path)) append(places, name, place);
  });
  return places;
});

export function modulesIn(scene: Scene, { outputs }: Pick<OutputGroup, "outputs">): GraphModule[] {
  const isHeld = new Uint8Array(scene.tree.modules.length);
  for (const { name } of outputs) for (const place of placesByOutput(scene).get(name) ?? []) isHeld[place] = 1;
  return outputs.length === 0 ? [] : scene.tree.modules.filter((_, place) => isHeld[place]);
}

export function outputsHolding(scene: Scene, paths: Iterable<string>): OutputGroup[] {
  const names = new Set([...paths].flatMap((path) => outputNamesOf(scene, path)));
  return scene.outputs.filter(({ outputs }) => outputs.some(({ name }) => names.has(name)));
}

/** A shortest chain of imports from one of `paths` up to an entry, with both ends. Empty if there is none. */
export function chainToEntry(scene: Scene, paths: readonly string[]): string[] {
  const importersOf = (path: string) => scene.importers.get(path) ?? [];
  return wayBack(paths, importersOf, (path) => scene.modules.get(path)?.entry === true)?.reverse() ?? [];
}
