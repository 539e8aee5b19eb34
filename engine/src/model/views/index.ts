export * from "./answer.ts";
export * from "./messages.ts";
export type * from "./queries.ts";
