export * from "./exported.ts";
export * from "./history.ts";
export { type HistoryLimits, historyLimits } from "./limits.ts";
export { segment } from "./segment.ts";
