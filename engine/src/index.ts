export { build, clean, forecast } from "./build/build.ts";
export type * from "./model/index.ts";
export type * from "./settings.ts";
export { culpritVersion } from "./system/installation.ts";
export type * from "./plugins/types.ts";
