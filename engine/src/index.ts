export type * from "./model/index.ts";
export type * from "./settings.ts";
