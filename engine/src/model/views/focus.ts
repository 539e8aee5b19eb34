import { pathsOverlap } from "../json.ts";
import { subjectId, type Cause, type Subject } from "../record.ts";
import { causeNodeId, type MarkedGroup } from "./causes.ts";
import { findInTree, moduleLeaf, moduleNodeId, type TreeNode } from "./module-tree.ts";
import type { PanelSelection } from "./queries.ts";
import type { OutputGroup, Scene } from "./scene.ts";

/** What a selection stands for in one build. */
export type Focus =
  | { kind: "causes"; causes: Cause[]; groups: MarkedGroup[] }
  /** A key or an option that was not a cause of this build. */
  | { kind: "bystander"; subject: Subject }
  | { kind: "modules"; node: TreeNode }
  | { kind: "outputs"; group: OutputGroup };

/** Undefined where this build has no such thing, as when a selection outlives the build that it was made in. */
export function focusOf(scene: Scene, selection: PanelSelection): Focus | undefined {
  if (selection.kind === "subject") {
    const { subject } = selection;
    return causesFocus(scene, (cause) => concerns(cause, subject)) ?? { kind: "bystander", subject };
  }
  const id = selection.kind === "module" ? moduleNodeId(selection.path) : selection.id;
  const marked = scene.groups.find(({ mark }) => mark.id === id);
  if (marked) return { kind: "causes", causes: marked.causes, groups: [marked] };
  const group = scene.outputs.find((output) => output.id === id);
  if (group) return { kind: "outputs", group };
  const module = selection.kind === "module" ? scene.modules.get(selection.path) : undefined;
  const node = module ? moduleLeaf(module) : findInTree(scene.tree, id);
  return node ? { kind: "modules", node } : causesFocus(scene, (cause) => causeNodeId(cause) === id);
}

function causesFocus(scene: Scene, matches: (cause: Cause) => boolean): Focus | undefined {
  const causes = scene.record.causes.filter(matches);
  const groups = scene.groups.filter((group) => group.causes.some(matches));
  return causes.length > 0 ? { kind: "causes", causes, groups } : undefined;
}

/** Whether a change is to this subject, to a key inside it, or to one that holds it. */
export function concerns(change: Subject, subject: Subject): boolean {
  if (change.kind === "key" && subject.kind === "key") {
    return change.file === subject.file && pathsOverlap(change.path, subject.path);
  }
  if (
    change.kind === "option" &&
    (subject.kind === "option" || (subject.kind === "key" && subject.file === change.file))
  ) {
    return pathsOverlap(change.path, subject.path);
  }
  return subjectId(change) === subjectId(subject);
}
