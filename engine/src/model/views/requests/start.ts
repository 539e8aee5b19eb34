import { shortPath } from "../../file-names.ts";
import { formatBytes, formatMs } from "../../format.ts";
import { indexOf } from "../../graph-index.ts";
import type { GraphModule } from "../../graph.ts";
import { bytesIn } from "../../lists.ts";
import { readersOf } from "../../readers.ts";
import type { CauseMark } from "../causes.ts";
import { focusOf } from "../focus.ts";
import type { PanelSelection } from "../queries.ts";
import type { OutputGroup, Scene } from "../scene.ts";
import { some, type Some } from "../some.ts";
import { wordsFor } from "../status.ts";

/** What the requests are shown for. */
export type Start = { kind: "module"; path: string } | { kind: "output"; group: OutputGroup };

export interface RequestsChoice {
  label: string;
  note: string;
  mark?: CauseMark;
  selects: PanelSelection;
}

const MOST_CHOICES = 8;

/** Rebuilt ones first, those with a new result before the others, then the slowest. */
export function costliestFirst(scene: Scene, modules: readonly GraphModule[]): GraphModule[] {
  const rank = ({ path }: GraphModule) => (scene.rebuilt.has(path) ? (scene.cameOutSame.has(path) ? 1 : 0) : 2);
  return modules.toSorted((a, b) => rank(a) - rank(b) || b.ms - a.ms);
}

/** The selected module or output; for any other selection, the costliest module that it stands for. */
export function startOf(scene: Scene, selection: PanelSelection | undefined): Start | undefined {
  if (selection?.kind === "module") return selection;
  const focus = selection && focusOf(scene, selection);
  if (focus?.kind === "outputs") return { kind: "output", group: focus.group };
  const costliest = (paths: Iterable<string>) =>
    costliestFirst(
      scene,
      [...paths].flatMap((path) => scene.modules.get(path) ?? []),
    )[0]?.path;
  let path: string | undefined;
  if (focus?.kind === "modules") path = costliestFirst(scene, focus.node.modules)[0]?.path;
  else if (focus) {
    const subjects = focus.kind === "causes" ? focus.causes : [focus.subject];
    path = focus.kind === "causes" ? costliest(focus.causes.flatMap(({ modules }) => modules)) : undefined;
    if (path === undefined) {
      const { compiled, resolved, link } = readersOf(scene.record, ...subjects);
      path = costliest([...compiled, ...resolved]);
      const [group] = scene.outputs;
      if (path === undefined && link && group) return { kind: "output", group };
    }
  }
  path ??=
    scene.record.errors?.find(({ file }) => file !== undefined && scene.modules.has(file))?.file ??
    costliest(scene.rebuilt) ??
    costliest(behindReruns(scene)) ??
    costliest(scene.modules.keys());
  return path === undefined ? undefined : { kind: "module", path };
}

/** Where nothing was compiled, these show how far the changes got. */
function behindReruns({ record }: Scene): string[] {
  const { dependents, owners } = indexOf(record);
  const reached = new Set(record.reruns.map(({ id }) => id));
  for (const id of reached) for (const dependent of dependents.get(id) ?? []) reached.add(dependent.id);
  return [...reached].flatMap((id) => owners.get(id) ?? []);
}

/** The modules and outputs whose name holds every word of the search. */
export function choicesOf(scene: Scene, search: string): Some<RequestsChoice> {
  const words = search.toLowerCase().split(/\s+/);
  const matches = (name: string) => words.every((word) => name.toLowerCase().includes(word));
  const outputs = scene.outputs.filter(({ label }) => matches(label));
  const modules = scene.tree.modules.filter(({ path }) => matches(path));
  const shownOutputs = some(outputs, modules.length === 0 ? MOST_CHOICES : 3);
  const shownModules = some(costliestFirst(scene, modules), MOST_CHOICES - shownOutputs.items.length);
  const { redone, kept } = wordsFor(scene);
  return {
    items: [
      ...shownModules.items.map(({ path, ms }): RequestsChoice => {
        const mark = scene.groupsOf.get(path)?.[0]?.mark;
        const note = scene.rebuilt.has(path) ? `${redone} · ${formatMs(ms)}` : kept;
        return { label: shortPath(path), note, ...(mark && { mark }), selects: { kind: "module", path } };
      }),
      ...shownOutputs.items.map(({ id, label, outputs: files }): RequestsChoice => {
        const bytes = formatBytes(bytesIn(files));
        return { label, note: `output · ${bytes}`, selects: { kind: "node", id } };
      }),
    ],
    more: shownModules.more + shownOutputs.more,
  };
}
