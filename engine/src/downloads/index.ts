export { type Changes, modulesOfBuild, originsOf } from "./origins.ts";
export { lastPassed, type Site, traceDownloads } from "./trace.ts";
