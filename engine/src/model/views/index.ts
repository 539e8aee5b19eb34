export * from "./answer.ts";
export type { CauseMark } from "./causes.ts";
export type { Details, DetailsLink, DetailsSection } from "./details.ts";
export { withCollapsed, withExpanded } from "./folding.ts";
export type { GraphEdge, GraphNode, GraphView } from "./graph-view.ts";
export * from "./layout.ts";
export * from "./messages.ts";
export type { CauseItem, IgnoredItem, Overview, Some } from "./overview.ts";
export type * from "./queries.ts";
