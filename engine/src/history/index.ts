export * from "./history.ts";
export * from "./exported.ts";
export { segment } from "./segment.ts";
