export * from "./graph.ts";
export * from "./json.ts";
export * from "./record.ts";
export * from "./views/index.ts";
