import { modulesOfBuild, originsOf } from "./origins.ts";
import { lastPassed, traceDownloads } from "./trace.ts";

export { modulesOfBuild, originsOf } from "./origins.ts";
export { lastPassed, traceDownloads } from "./trace.ts";
