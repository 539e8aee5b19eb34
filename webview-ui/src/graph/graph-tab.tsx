import { withCollapsed, withExpanded, type Folding, type GraphFilter } from "@culprit/engine/model";
import type { JSX } from "preact";
import type { GraphActions } from "../actions.ts";
import { Trouble } from "../states.tsx";
import type { TabProps } from "../tabs.ts";
import { useAnswer } from "../use-answer.ts";
import { useKept } from "../use-kept.ts";
import { GraphBar } from "./graph-bar.tsx";
import { Graph } from "./graph.tsx";
import { KEPT_VIEWPORT } from "./use-viewport.ts";

const AS_AT_FIRST: Folding = { expanded: [], collapsed: [] };

export function GraphTab({ host, build, revision, overview, selection, actions: shared }: TabProps): JSX.Element {
  const [folding, setFolding] = useKept(host, "folding", AS_AT_FIRST);
  const [filter, setFilter] = useKept<GraphFilter | undefined>(host, "filter", undefined);
  const pickFilter = (next: GraphFilter | undefined) => {
    // Another filter draws another graph, which is fitted anew.
    host.keep(KEPT_VIEWPORT, undefined);
    setFilter(next);
  };
  const drawing = useAnswer(
    host,
    { view: "graph", build, folding, ...(filter && { filter }), ...(selection && { selection }) },
    revision,
  );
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
      {graph && graph.nodes.length > 0 && (
        <Graph key={JSON.stringify(filter)} {...{ host, graph, isRefolded, actions }} />
      )}
      {graph?.nodes.length === 0 && (
        <p class="notice quiet">
          {filter ? `Nothing in build ${build} passes this filter.` : `This build reached no ${overview.unit}.`}
        </p>
      )}
      <GraphBar causes={overview.causes} hasStale={overview.stale.items.length > 0} filter={filter} pick={pickFilter} />
    </div>
  );
}
