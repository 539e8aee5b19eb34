import { detailsOf } from "./details.ts";
import { graphOf } from "./graph-view.ts";
import { overviewOf } from "./overview.ts";
import type { PanelAnswer, PanelQuery, RecordSource } from "./queries.ts";
import { requestsOf } from "./requests/requests-view.ts";
import { sceneOf } from "./scene.ts";
import { treemapOf } from "./treemap/treemap-view.ts";
import { trendsViewOf } from "./trends/trends-view.ts";

/** An answer's size depends on what it shows, never on the size of the app. Throws what the source throws. */
export function answerPanelQuery(source: RecordSource, query: PanelQuery): PanelAnswer {
  switch (query.view) {
    case "overview": {
      const records = source.records();
      const record = records.find(({ id }) => id === query.build) ?? records[0];
      return { view: "overview", overview: record ? overviewOf(record) : null };
    }
    case "graph":
      return { view: "graph", graph: graphOf(sceneOf(source.detailed(query.build)), query.folding, query.selection) };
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
    case "details":
      return {
        view: "details",
        details: detailsOf(sceneOf(source.detailed(query.build)), source.records(), query.selection),
      };
  }
}
