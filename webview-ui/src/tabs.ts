import type { Overview, PanelSelection } from "@culprit/engine/model";
import type { ComponentType } from "preact";
import type { Actions } from "./actions.ts";
import { GraphTab } from "./graph/graph-tab.tsx";
import type { Host } from "./host.ts";
import { OutputsTab } from "./outputs/outputs-tab.tsx";
import { RequestsTab } from "./requests/requests-tab.tsx";
import { TreemapTab } from "./treemap/treemap-tab.tsx";
import { TrendsTab } from "./trends/trends-tab.tsx";

export interface TabProps {
  host: Host;
  /** The build that is shown. */
  build: number;
  /** Goes up when the history changes. Pass it to `useAnswer`. */
  revision: number;
  overview: Overview;
  /** Shared by all tabs and the details. */
  selection: PanelSelection | undefined;
  actions: Actions;
}

export interface Tab {
  id: string;
  title: string;
  /** Fills a flex column. It sets `aria-busy` while it waits, and keeps its own state with `useKept`. */
  component: ComponentType<TabProps>;
}

/** The panel's views, in the order of their tabs. */
export const TABS: [Tab, ...Tab[]] = [
  // The first is shown until the user picks another.
  { id: "graph", title: "Graph", component: GraphTab },
  { id: "requests", title: "Requests", component: RequestsTab },
  { id: "treemap", title: "Treemap", component: TreemapTab },
  { id: "outputs", title: "Outputs", component: OutputsTab },
  { id: "trends", title: "Trends", component: TrendsTab },
];
