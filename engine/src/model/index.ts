export * from "./format.ts";
export * from "./graph.ts";
export * from "./groups.ts";
export * from "./json.ts";
export * from "./record.ts";
export * from "./significance.ts";
export * from "./views/index.ts";
export * from "./wording.ts";
