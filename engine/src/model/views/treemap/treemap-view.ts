import { formatBytes, formatCount, formatMs } from "../../format.ts";
import type { GraphModule } from "../../graph.ts";
import { sumOf } from "../../lists.ts";
import { unitOf } from "../../wording.ts";
import type { CauseMark } from "../causes.ts";
import { focusOf } from "../focus.ts";
import { fullName, type TreeNode } from "../module-tree.ts";
import type { PanelSelection } from "../queries.ts";
import type { Scene } from "../scene.ts";
import { groupStatus, wordsFor, workOn, type WorkState } from "../status.ts";

export type Measure = "size" | "time";

export interface TreemapCell {
  id: string;
  label: string;
  name: string;
  /** Set for a module, and absent for a group. */
  module?: string;
  value: number;
  amount: string;
  status: string;
  state: WorkState;
  /** How much of its value each cause rebuilt, largest first. A module with two causes counts for the costlier. */
  shares: { mark: CauseMark; share: number }[];
  /** Says so where an observed tool reused it, or some of it, though an input changed. */
  stale?: string;
  selected: boolean;
  /** Causes are selected, and they rebuilt nothing in it. */
  dimmed: boolean;
  /** Largest first. Empty for a group that there is no room to open. */
  children: TreemapCell[];
}

export interface TreemapView {
  /** The one that was asked for, unless the record holds only the other. */
  by: Measure;
  /** Those that the record holds. */
  measures: Measure[];
  /** From the whole build down to `root`. */
  crumbs: { id: string; label: string }[];
  root: TreemapCell;
  summary: string;
  legend: { mark: CauseMark; title: string; amount: string }[];
  /** The word for what was not rebuilt. */
  kept: string;
}

const MOST_CELLS = 400;
const MOST_LEVELS = 5;
/** A folder with no more than this is shown without the alphabetical slices that the graph needs. */
const MOST_UNSLICED = 120;

const MEASURES: Measure[] = ["size", "time"];

const total = (modules: readonly GraphModule[], by: Measure) =>
  sumOf(modules, ({ bytes, ms }) => (by === "size" ? bytes : ms));

export function treemapOf(scene: Scene, wanted: Measure, rootId: string, selection?: PanelSelection): TreemapView {
  const measures = MEASURES.filter((each) => total(scene.tree.modules, each) > 0);
  const by = measures.includes(wanted) ? wanted : (measures[0] ?? wanted);
  const measure = (modules: readonly GraphModule[]) => total(modules, by);
  const format = by === "size" ? formatBytes : formatMs;
  const whole = wholeOf(scene.tree);
  const way = wayTo(whole, rootId) ?? [whole];
  const top = way.at(-1) ?? whole;
  const opened = worthOpening(top, measure);
  const unit = unitOf(scene.record.tool);

  const focus = selection && focusOf(scene, selection);
  const picked = focus?.kind === "modules" ? focus.node : undefined;
  const lit = focus?.kind === "causes" ? new Set(focus.causes.flatMap(({ modules }) => modules)) : undefined;
  const byCause = (modules: readonly GraphModule[]) =>
    scene.groups
      .map((group) => ({ group, members: modules.filter(({ path }) => scene.groupsOf.get(path)?.[0] === group) }))
      .filter(({ members }) => members.length > 0);

  const cellOf = (node: TreeNode, parent = ""): TreemapCell => {
    const value = measure(node.modules);
    const { rebuilt, state, stale } = workOn(scene, node, node.modules);
    const { redone, kept } = wordsFor(scene);
    const isModule = node.kind === "module";
    return {
      id: node.id,
      // Its parent's name is on the frame around it.
      label: node.kind === "folder" ? node.path.slice(parent.length) : node.label,
      name: fullName(node),
      ...(isModule && { module: node.path }),
      value,
      amount: format(value),
      status: isModule
        ? { cached: kept, needless: `${redone}, same result`, rebuilt: redone }[state]
        : groupStatus(scene, rebuilt.length, node.modules.length),
      state,
      shares: byCause(rebuilt)
        .map(({ group, members }) => ({ mark: group.mark, share: value === 0 ? 0 : measure(members) / value }))
        .sort((a, b) => b.share - a.share),
      ...(stale !== undefined && { stale }),
      selected: node.id === picked?.id,
      dimmed: lit !== undefined && !rebuilt.some(({ path }) => lit.has(path)),
      children: (opened.get(node) ?? []).map((part) => cellOf(part, node.path)).sort((a, b) => b.value - a.value),
    };
  };

  const root = cellOf(top);
  const what =
    by === "size" ? "of compiled code" : `${unit === "task" ? "in all" : "to compile"}, by each one's last run`;
  const count = formatCount(top.modules.length, unit);
  return {
    by,
    measures,
    crumbs: way.map(({ id, label }) => ({ id, label: label || `All ${unit}s` })),
    root,
    summary:
      root.value > 0
        ? `${count} · ${root.amount} ${what}`
        : `No ${measures.length > 0 ? by : "size or time"} is recorded for ${count}.`,
    legend: byCause(top.modules).map(({ group: { mark, title }, members }) => ({
      mark,
      title,
      amount: format(measure(members)),
    })),
    kept: wordsFor(scene).kept,
  };
}

/** A folder that holds everything would only be a frame around the map. */
function wholeOf(tree: TreeNode): TreeNode {
  const [only, second] = tree.children;
  return only && !second && only.kind !== "module" ? { ...tree, children: only.children } : tree;
}

function partsOf(node: TreeNode): TreeNode[] {
  const unsliced = (part: TreeNode): TreeNode[] =>
    part.kind === "range" || part.kind === "files" ? part.children.flatMap(unsliced) : [part];
  const parts = node.children.flatMap(unsliced);
  return parts.length <= MOST_UNSLICED ? parts : node.children;
}

/** Undefined where this build has no such group. */
function wayTo(node: TreeNode, id: string): TreeNode[] | undefined {
  if (node.kind === "module") return undefined;
  if (node.id === id) return [node];
  for (const part of partsOf(node)) {
    const rest = wayTo(part, id);
    if (rest) return [node, ...rest];
  }
  return undefined;
}

/** The groups to draw open, with their parts: level by level and largest first, while cells are left. */
function worthOpening(top: TreeNode, measure: (modules: GraphModule[]) => number): Map<TreeNode, TreeNode[]> {
  const opened = new Map<TreeNode, TreeNode[]>();
  let left = MOST_CELLS;
  let level = [top];
  for (let depth = 0; depth < MOST_LEVELS; depth++) {
    const sized = level.map((node) => ({ node, value: measure(node.modules) })).sort((a, b) => b.value - a.value);
    level = [];
    for (const { node } of sized) {
      const parts = partsOf(node).filter(({ modules }) => measure(modules) > 0);
      // Slices of the alphabet say nothing from afar: they are only a way into a crowded folder.
      if (parts.length > left || (node !== top && parts.some(({ kind }) => kind === "range"))) continue;
      left -= parts.length;
      opened.set(node, parts);
      level.push(...parts);
    }
  }
  return opened;
}
