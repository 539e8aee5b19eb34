import { withCollapsed, withExpanded, type Folding } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { GraphActions } from "../actions.ts";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";
import { useKept } from "../use-kept.ts";
import { Graph } from "./graph.tsx";

const AS_AT_FIRST: Folding = { expanded: [], collapsed: [] };

export function GraphTab({ host, build, revision, selection, actions: shared }: TabProps): JSX.Element {
  const [folding, setFolding] = useKept(host, "folding", AS_AT_FIRST);
  const drawing = useAnswer(host, { view: "graph", build, folding, ...(selection && { selection }) }, revision);
  const actions: GraphActions = {
    ...shared,
    expand: (id) => {
      setFolding((last) => withExpanded(last, id));
      if (selection?.kind === "node" && selection.id === id) shared.select(undefined);
    },
    collapse: (id) => setFolding((last) => withCollapsed(last, id)),
    resetFolding: () => setFolding(AS_AT_FIRST),
  };
  const graph = drawing.answer?.graph;
  const isRefolded = folding.expanded.length + folding.collapsed.length > 0;
  return (
    <div class="graph" aria-busy={drawing.waiting}>
      {drawing.error !== undefined && <Trouble message={drawing.error} retry={shared.refresh} />}
      {graph && graph.nodes.length > 0 && <Graph {...{ graph, isRefolded, actions }} />}
    </div>
  );
}
