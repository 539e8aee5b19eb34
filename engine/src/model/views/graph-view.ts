import { unitOf, type WorkUnit } from "../wording.ts";
import type { CauseMark } from "./causes.ts";
import { focusOf, type Focus } from "./focus.ts";
import { fold, type Shown } from "./folding.ts";
import { edgesOf, linksBetween } from "./graph-edges.ts";
import { causeNode, moduleNode, outputNode } from "./graph-nodes.ts";
import { layer } from "./layering.ts";
import { light } from "./lighting.ts";
import { moduleLeaf, type TreeNode } from "./module-tree.ts";
import type { Folding, PanelSelection, PanelTarget } from "./queries.ts";
import type { Scene } from "./scene.ts";
import type { WorkState } from "./status.ts";

export interface GraphNode {
  id: string;
  lane: "causes" | "modules" | "outputs";
  kind: TreeNode["kind"] | "cause" | "output";
  /** Among the modules: each lies before its importers. */
  layer: number;
  label: string;
  /** The whole name, where the label is only its end. */
  name: string;
  /** The second line: `24 of 31 rebuilt`. */
  status: string;
  state: WorkState;
  /** Its causes, the selected or else the costliest first, each with the part of the node that it accounts for, from 0 to 1. */
  shares: (CauseMark & { share: number })[];
  /** Set when something is selected. */
  lit?: boolean;
  selected?: true;
  /** An observed tool reused it, or some of it, though an input changed. */
  stale?: true;
  expandable?: true;
  /** The open group that it lies in. */
  parent?: { id: string; label: string };
  /** For a module that is drawn apart from its folded group: that group's id. */
  lifted?: string;
  opens?: PanelTarget;
}

export interface GraphEdge {
  from: string;
  to: string;
  /** `import` runs from a module to its importer, and `output` to the file that holds it. */
  kind: "cause" | "import" | "output";
  /** How many modules or imports it stands for. */
  weight: number;
  colour?: number;
  needless?: true;
  lit?: boolean;
}

export interface GraphView {
  build: number;
  /** What the middle lane holds. */
  unit: WorkUnit;
  /** False where the tool records no outputs. The engine's failed builds keep the lane, so that nothing jumps. */
  hasOutputLane: boolean;
  nodes: GraphNode[];
  edges: GraphEdge[];
}

/** A cause that rebuilt no more modules than this has them drawn by name, folded or not. */
const FEW_MODULES = 2;
const MOST_LIFTED = 4;

export function graphOf(scene: Scene, folding: Folding, selection?: PanelSelection): GraphView {
  const shown = fold(scene.tree, folding);
  const homes = new Map(shown.flatMap(({ node }) => node.modules.map(({ path }) => [path, node.id] as const)));
  const entries = new Set(scene.tree.modules.flatMap(({ path, entry }) => (entry && homes.get(path)) || []));
  const { layers, backbone } = layer(
    shown.map(({ node }) => node.id),
    linksBetween(scene, homes),
    entries,
  );

  const focus = selection && focusOf(scene, selection);
  const lifted = modulesToLift(scene, focus).flatMap((path) => {
    const [module, home] = [scene.modules.get(path), homes.get(path)];
    const node = module && moduleLeaf(module);
    return node && home !== undefined && home !== node.id ? [{ node, home }] : [];
  });
  for (const { node } of lifted) homes.set(node.path, node.id);

  const draw = ({ node, parent }: Shown, home = node.id): GraphNode => ({
    ...moduleNode(
      scene,
      node,
      node.modules.filter(({ path }) => homes.get(path) === node.id),
    ),
    layer: layers.get(home) ?? 0,
    ...(parent && { parent: { id: parent.id, label: parent.label } }),
    ...(home !== node.id && { lifted: home }),
  });
  const nodes = [
    ...scene.groups.map((group) => causeNode(scene, group)),
    ...shown.map((each) => draw(each)),
    ...lifted.map(({ node, home }) => draw({ node }, home)),
    ...scene.outputs.map((group) => outputNode(scene, group)),
  ];
  const { id, tool, outputs } = scene.record;
  const view = {
    build: id,
    unit: unitOf(tool),
    hasOutputLane: tool === "culprit" || outputs.length > 0,
    nodes,
    edges: edgesOf(scene, nodes, homes, backbone),
  };
  return focus ? light(scene, view, homes, focus) : view;
}

function modulesToLift(scene: Scene, focus: Focus | undefined): string[] {
  const few = (causes: Scene["record"]["causes"]) => {
    const paths = new Set(causes.flatMap(({ modules }) => modules));
    return paths.size <= FEW_MODULES ? [...paths] : [];
  };
  const always = scene.groups.flatMap(({ causes }) => few(causes)).slice(0, MOST_LIFTED);
  if (focus?.kind === "causes") return [...new Set([...always, ...few(focus.causes)])];
  return [
    ...new Set(focus?.kind === "modules" && focus.node.kind === "module" ? [...always, focus.node.path] : always),
  ];
}
