import { baseName } from "../file-names.ts";
import { formatBytes, formatCount, formatMs, formatNumber } from "../format.ts";
import type { GraphModule } from "../graph.ts";
import { bytesIn } from "../lists.ts";
import { shortName, unitOf } from "../wording.ts";
import { isNeedless, type MarkedGroup } from "./causes.ts";
import type { GraphNode } from "./graph-view.ts";
import { fullName, type TreeNode } from "./module-tree.ts";
import { groupsBehind, newsIn } from "./output-causes.ts";
import { hasChanged, type OutputGroup, type Scene } from "./scene.ts";
import { groupStatus, wordsFor, workOn, type WorkState } from "./status.ts";
import { opensOf } from "./targets.ts";

export function causeNode(scene: Scene, group: MarkedGroup): GraphNode {
  const only = group.causes.length === 1 ? group.causes[0] : undefined;
  const opens = only && opensOf(only);
  const needless = isNeedless(group);
  return {
    id: group.mark.id,
    lane: "causes",
    kind: "cause",
    layer: 0,
    label: only ? shortName(only) : group.title,
    name: group.title,
    status: needless ? "needless" : formatCount(group.moduleCount, unitOf(scene.record.tool)),
    state: needless ? "needless" : "rebuilt",
    shares: [{ ...group.mark, share: 1 }],
    ...(opens && { opens }),
  };
}

/** `modules` are the node's own, less those that are drawn apart from it. */
export function moduleNode(scene: Scene, node: TreeNode, modules: GraphModule[]): GraphNode {
  const { rebuilt, state, stale } = workOn(scene, node, modules);
  const isModule = node.kind === "module";
  return {
    id: node.id,
    lane: "modules",
    kind: node.kind,
    layer: 0,
    label: node.label,
    name: fullName(node),
    status: isModule
      ? moduleStatus(scene, state, rebuilt[0])
      : foldedStatus(scene, state, rebuilt.length, modules.length),
    state,
    shares: sharesOf(
      scene,
      rebuilt.map(({ path }) => path),
      modules.length,
    ),
    ...(stale !== undefined && { stale: true, status: stale }),
    ...(isModule ? { opens: { kind: "module", path: node.path } } : { expandable: true }),
  };
}

function moduleStatus(scene: Scene, state: WorkState, module: GraphModule | undefined): string {
  const { redone, kept } = wordsFor(scene);
  if (!module) return kept;
  if (scene.record.errors?.some(({ file }) => file === module.path)) return "failed";
  return state === "needless" ? "same result" : `${redone} · ${formatMs(module.ms)}`;
}

function foldedStatus(scene: Scene, state: WorkState, rebuilt: number, total: number): string {
  return state === "needless" ? `${formatNumber(rebuilt)} · same result` : groupStatus(scene, rebuilt, total);
}

export function outputNode(scene: Scene, group: OutputGroup): GraphNode {
  const changed = group.outputs.filter(({ change }) => change !== "same");
  const bytes = formatBytes(bytesIn(group.outputs));
  const [first] = changed;
  const change = !first ? "same" : group.outputs.length === 1 ? first.change : `${changed.length} changed`;
  const news = newsIn(scene, group.outputs);
  const behind = groupsBehind(scene, group);
  const own = sharesOf(scene, news, news.length);
  return {
    id: group.id,
    lane: "outputs",
    kind: "output",
    layer: 0,
    label: baseName(group.label),
    name: group.label,
    status: `${change} · ${bytes}`,
    state: hasChanged(group) ? "rebuilt" : "cached",
    shares: own.length === behind.length ? own : behind.map(({ mark }) => ({ ...mark, share: 1 / behind.length })),
  };
}

/** A module with several causes is split evenly between them. */
function sharesOf(scene: Scene, rebuilt: string[], total: number): GraphNode["shares"] {
  return scene.groups.flatMap((group) => {
    let part = 0;
    for (const path of rebuilt) {
      const groups = scene.groupsOf.get(path);
      if (groups?.includes(group)) part += 1 / groups.length;
    }
    return part > 0 ? [{ ...group.mark, share: part / total }] : [];
  });
}
