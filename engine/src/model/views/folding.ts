import { isInPackages, type TreeNode } from "./module-tree.ts";
import type { Folding } from "./queries.ts";

/** The first view has at most this many nodes for modules, however many modules there are. */
export const NODE_BUDGET = 24;

/** A package smaller than this is never worth opening unasked. */
const LARGE_PACKAGE = 50;

export interface Shown {
  node: TreeNode;
  /** The open group that it lies in. */
  parent?: TreeNode;
}

/** The nodes to draw. Each module is in exactly one of them. */
export function fold(root: TreeNode, folding: Folding): Shown[] {
  const open = openAtFirst(root);
  for (const id of folding.expanded) open.add(id);
  for (const id of folding.collapsed) open.delete(id);
  const within = (parent: TreeNode): Shown[] =>
    parent.children.flatMap((node) =>
      node.children.length > 0 && open.has(node.id) ? within(node) : [{ node, ...(parent !== root && { parent }) }],
    );
  return within(root);
}

/** Opens the shallowest groups that fit, the user's own code first. What was rebuilt plays no part. */
function openAtFirst(root: TreeNode): Set<string> {
  const open = new Set<string>();
  let shown = root.children.length;
  const openAll = (start: TreeNode[], isWanted: (node: TreeNode) => boolean): TreeNode[] => {
    const queue = [...start];
    const closed: TreeNode[] = [];
    for (const node of queue) {
      if (node.children.length === 0) continue;
      const isSliced = node.children.some(({ kind }) => kind === "range");
      if (!isWanted(node) || isSliced || shown + node.children.length - 1 > NODE_BUDGET) {
        closed.push(node);
        continue;
      }
      open.add(node.id);
      shown += node.children.length - 1;
      queue.push(...node.children);
    }
    return closed;
  };
  const isMostOfTheApp = ({ modules }: TreeNode) => modules.length >= Math.max(LARGE_PACKAGE, root.modules.length / 2);
  const isListOfPackages = ({ path }: TreeNode) => /(^|\/)node_modules\/(@[^/]+\/|\.pnpm\/)?$/.test(path);
  const rest = openAll(root.children, (node) => !isInPackages(node));
  openAll(rest, (node) => isInPackages(node) && (isListOfPackages(node) || isMostOfTheApp(node)));
  return open;
}

export function withExpanded(folding: Folding, id: string): Folding {
  return { expanded: [...without(folding.expanded, id), id], collapsed: without(folding.collapsed, id) };
}

export function withCollapsed(folding: Folding, id: string): Folding {
  return { expanded: without(folding.expanded, id), collapsed: [...without(folding.collapsed, id), id] };
}

function without(ids: string[], id: string): string[] {
  return ids.filter((each) => each !== id);
}
