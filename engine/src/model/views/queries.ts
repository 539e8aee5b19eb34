import type { DetailedRecord } from "../graph.ts";
import type { BuildRecord, Subject } from "../record.ts";
import type { BuildItem } from "./builds.ts";
import type { ComparisonView, NamedRecord } from "./comparison.ts";
import type { Details, DetailsLink } from "./details.ts";
import type { GraphView } from "./graph-view.ts";
import type { OutputsView } from "./outputs-view.ts";
import type { Overview } from "./overview.ts";
import type { RequestsView } from "./requests/requests-view.ts";
import type { Some } from "./some.ts";
import type { Measure, TreemapView } from "./treemap/treemap-view.ts";
import type { TrendsView } from "./trends/trends-view.ts";

/** Where the views get their records: a history on disk, or those held in an exported page. */
export interface RecordSource {
  /** Newest first. */
  records(): BuildRecord[];
  detailed(id: number): DetailedRecord;
  /** It comes without its project. */
  isExported?: true;
  /** What to call its one build, where a number would not tell it from `other`. */
  name?: string;
  /** A build from elsewhere, which the shown one is compared with. */
  other?: NamedRecord;
}

/** Something of the user's that can be opened in an editor or shown in the panel. */
export type PanelTarget = { kind: "subject"; subject: Subject } | { kind: "module"; path: string };

/** What the user has picked. A node goes by its id in the graph view, which is the same in every build. */
export type PanelSelection = PanelTarget | { kind: "node"; id: string };

/** The folders that the user has opened or closed, by node id. The rest are left to the view. */
export interface Folding {
  expanded: string[];
  collapsed: string[];
}

/** Leaves in the graph only what was rebuilt, or only the work of one cause, by its node id. */
export type GraphFilter = { kind: "rebuilt" } | { kind: "cause"; id: string };

/** The panel asks for one view at a time, and is sent only what that view shows. */
export type PanelQuery =
  | { view: "overview"; /** The newest when left out. */ build?: number }
  | { view: "requests"; build: number; search: string; selection?: PanelSelection }
  | { view: "treemap"; build: number; by: Measure; /** A node's id. */ root: string; selection?: PanelSelection }
  | { view: "trends"; build: number; selection?: PanelSelection }
  | { view: "graph"; build: number; folding: Folding; filter?: GraphFilter; selection?: PanelSelection }
  | { view: "outputs"; build: number }
  | { view: "builds" }
  | { view: "search"; build: number; text: string }
  | { view: "comparison"; build: number; /** The source's `other` when left out. */ against?: number }
  | { view: "details"; build: number; selection: PanelSelection };

export type PanelAnswer =
  /** Null before the first build. */
  | { view: "overview"; overview: Overview | null }
  | { view: "graph"; graph: GraphView }
  | { view: "requests"; requests: RequestsView }
  | { view: "treemap"; treemap: TreemapView }
  | { view: "trends"; trends: TrendsView }
  | { view: "outputs"; outputs: OutputsView }
  | { view: "builds"; builds: BuildItem[]; /** The name of the source's `other`. */ other?: string }
  | { view: "search"; hits: Some<DetailsLink> }
  | { view: "comparison"; comparison: ComparisonView }
  /** Null where the build has no such thing. */
  | { view: "details"; details: Details | null };

export type AnswerTo<Query extends PanelQuery> = Extract<PanelAnswer, { view: Query["view"] }>;
