export * from "./history.ts";
export * from "./exported.ts";
