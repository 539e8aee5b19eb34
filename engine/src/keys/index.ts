export { formatOf, tryParseConfig } from "./formats.ts";
export * from "./messages.ts";
export * from "./redact.ts";
export * from "./sources.ts";
