export { modulesOfBuild, originsOf } from "./origins.ts";
export { lastPassed, traceDownloads } from "./trace.ts";
