import type { TreeNode } from "./module-tree.ts";
import { groupsBehind } from "./output-causes.ts";
import type { GraphFilter } from "./queries.ts";
import { hasChanged, type Scene } from "./scene.ts";

/** The scene with only what passes the filter. What is left keeps its ids, so selections and folding still apply. */
export function narrowed(scene: Scene, filter: GraphFilter): Scene {
  const groups = scene.groups.filter(({ mark }) => filter.kind === "rebuilt" || mark.id === filter.id);
  const passes = (path: string) =>
    filter.kind === "rebuilt"
      ? scene.rebuilt.has(path)
      : (scene.groupsOf.get(path)?.some((group) => groups.includes(group)) ?? false);
  const prune = (node: TreeNode): TreeNode[] => {
    const modules = node.modules.filter(({ path }) => passes(path));
    if (modules.length === 0) return [];
    const children = node.children.flatMap(prune);
    return children.length === 1 ? children : [{ ...node, modules, children }];
  };
  const children = scene.tree.children.flatMap(prune);
  return {
    ...scene,
    groups,
    tree: { ...scene.tree, modules: children.flatMap(({ modules }) => modules), children },
    outputs: scene.outputs.filter((output) =>
      filter.kind === "rebuilt"
        ? hasChanged(output)
        : groupsBehind(scene, output).some((group) => groups.includes(group)),
    ),
  };
}
