import { keptAnswers } from "../kept.ts";
import { buildsOf } from "./builds.ts";
import { comparisonOf, type ComparisonView, numbered } from "./comparison.ts";
import { detailsOf } from "./details.ts";
import { narrowed } from "./filter.ts";
import { graphOf, type GraphView } from "./graph-view.ts";
import { outputsViewOf } from "./outputs-view.ts";
import { overviewOf } from "./overview.ts";
import type { PanelAnswer, PanelQuery, RecordSource } from "./queries.ts";
import { requestsOf } from "./requests/requests-view.ts";
import { type Scene, sceneOf } from "./scene.ts";
import { treemapOf } from "./treemap/treemap-view.ts";
import { trendsViewOf } from "./trends/trends-view.ts";
import { search } from "./search.ts";

const keptGraphs = keptAnswers<Scene, GraphView>();

/** An answer's size depends on what it shows, never on the size of the app. Throws what the source throws. */
export function answerPanelQuery(source: RecordSource, query: PanelQuery): PanelAnswer {
  switch (query.view) {
    case "overview": {
      const records = source.records();
      const record = records.find(({ id }) => id === query.build) ?? records[0];
      return { view: "overview", overview: record ? overviewOf(record, !source.isExported) : null };
    }
    case "requests":
      return {
        view: "requests",
        requests: requestsOf(sceneOf(source.detailed(query.build)), query.selection, query.search),
      };
    case "treemap":
      return {
        view: "treemap",
        treemap: treemapOf(sceneOf(source.detailed(query.build)), query.by, query.root, query.selection),
      };
    case "trends":
      return { view: "trends", trends: trendsViewOf(source.records(), query.build, query.selection) };
    case "graph": {
      const scene = sceneOf(source.detailed(query.build));
      const { folding, filter, selection } = query;
      const draw = () => graphOf(filter ? narrowed(scene, filter) : scene, folding, selection);
      return { view: "graph", graph: keptGraphs(scene, JSON.stringify([folding, filter, selection]), draw) };
    }
    case "outputs":
      return { view: "outputs", outputs: outputsViewOf(source.detailed(query.build)) };
    case "builds":
      return { view: "builds", builds: buildsOf(source.records()), ...(source.other && { other: source.other.name }) };
    case "search":
      return { view: "search", hits: search(sceneOf(source.detailed(query.build)), query.text) };
    case "comparison":
      return { view: "comparison", comparison: comparisonIn(source, query.build, query.against) };
    case "details":
      return {
        view: "details",
        details: detailsOf(sceneOf(source.detailed(query.build)), source.records(), query.selection),
      };
  }
}

function comparisonIn(source: RecordSource, build: number, against: number | undefined): ComparisonView {
  const side = (id: number) => numbered(source.detailed(id));
  if (against !== undefined) return comparisonOf(side(Math.min(build, against)), side(Math.max(build, against)));
  if (!source.other) throw new Error("Pick a second build to compare with.");
  return comparisonOf(source.other, { ...side(build), ...(source.name && { name: source.name }) });
}
