import { baseName, shortPath } from "../file-names.ts";
import type { GraphModule } from "../graph.ts";
import { append, byText } from "../lists.ts";

/** A module, or a group of them that the graph can draw as one node. */
export interface TreeNode {
  /** The same in every build. */
  id: string;
  /** `files` is a folder's own files; `range` is an alphabetical slice of a folder too big to show at once. */
  kind: "module" | "folder" | "package" | "files" | "range";
  /** The module's path, or the folder's with a closing slash. */
  path: string;
  label: string;
  modules: GraphModule[];
  children: TreeNode[];
}

/** Opening a group never adds more nodes than this. */
export const MAX_CHILDREN = 16;

const LONGEST_LABEL = 18;

export function moduleNodeId(path: string): string {
  return `module:${path}`;
}

const PACKAGE_FOLDER = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/@.][^/]*)\//;

export function isInPackages(node: TreeNode): boolean {
  return /(^|\/)node_modules\//.test(node.path);
}

/** The modules by folder and package. It depends on their paths alone, so it holds still from build to build. */
export function moduleTree(modules: readonly GraphModule[]): TreeNode {
  const sorted = modules.toSorted(byText(({ path }) => path));
  return { id: "root", kind: "folder", path: "", label: "", modules: sorted, children: childrenOf("", sorted) };
}

export function moduleLeaf(module: GraphModule): TreeNode {
  const { path } = module;
  const name = baseName(path);
  // Every folder and package has an index, so that name alone tells nothing.
  const label = name.startsWith("index.") ? shortPath(path).split("/").slice(-2).join("/") : name;
  return { id: moduleNodeId(path), kind: "module", path, label, modules: [module], children: [] };
}

function childrenOf(folder: string, modules: GraphModule[]): TreeNode[] {
  const files: TreeNode[] = [];
  const byFolder = new Map<string, GraphModule[]>();
  for (const module of modules) {
    const slash = module.path.indexOf("/", folder.length);
    if (slash === -1) files.push(moduleLeaf(module));
    else append(byFolder, module.path.slice(0, slash + 1), module);
  }
  const folders = [...byFolder].map(([path, members]) => folderNode(path, members));
  if (folders.length + files.length <= MAX_CHILDREN) return [...folders, ...files];
  if (folders.length === 0 || files.length < 2) return inRanges(`${folder}*/`, folder, [...folders, ...files]);
  const own = group(
    `files:${folder}`,
    "files",
    folder,
    `${folderLabel(folder)}*`,
    inRanges(`${folder}*`, folder, files),
  );
  return inRanges(`${folder}*/`, folder, [...folders, own]);
}

function folderNode(path: string, modules: GraphModule[]): TreeNode {
  const children = childrenOf(path, modules);
  const only = children.length === 1 ? children[0] : undefined;
  const found = PACKAGE_FOLDER.exec(path);
  const name = found?.[0] === path ? found[1] : undefined;
  if (name === undefined) return only ?? group(`folder:${path}`, "folder", path, folderLabel(path), children);
  if (only?.kind === "module") return { ...only, label: name };
  return group(`package:${path}`, "package", path, name, only?.children ?? children);
}

function inRanges(key: string, folder: string, nodes: TreeNode[]): TreeNode[] {
  if (nodes.length <= MAX_CHILDREN) return nodes;
  let size = MAX_CHILDREN;
  while (size * MAX_CHILDREN < nodes.length) size *= 2;
  return Array.from({ length: Math.ceil(nodes.length / size) }, (_, index) => {
    const slice = nodes.slice(index * size, (index + 1) * size);
    if (slice.length === 1) return slice;
    const label = [slice[0], slice.at(-1)].map((node) => node?.label.replace(/\.\w+$/, "")).join(" – ");
    const inner = `${key}#${index}`;
    return [group(`range:${inner}`, "range", folder, label, inRanges(inner, folder, slice))];
  }).flat();
}

function group(id: string, kind: TreeNode["kind"], path: string, label: string, children: TreeNode[]): TreeNode {
  // Many times quicker than `flatMap`, and a group has few children.
  const modules = ([] as GraphModule[]).concat(...children.map((child) => child.modules));
  return { id, kind, path, label, modules, children };
}

/** A folder's name, after its package's or its parent's where both fit. */
function folderLabel(folder: string): string {
  const names = shortPath(folder).split("/").slice(0, -1);
  const context = PACKAGE_FOLDER.exec(folder)?.[1] ?? names.at(-2);
  const own = `${names.at(-1) ?? "."}/`;
  const isSaid = context === undefined || `${context}/` === shortPath(folder);
  return isSaid || context.length + own.length > LONGEST_LABEL ? own : `${context}/${own}`;
}

export function findInTree(node: TreeNode, id: string): TreeNode | undefined {
  if (node.id === id) return node;
  for (const child of node.children) {
    const found = findInTree(child, id);
    if (found) return found;
  }
  return undefined;
}

export function fullName({ kind, path, label }: TreeNode): string {
  return kind === "range" ? `${path}${label}` : kind === "files" ? `${path}*` : path;
}
