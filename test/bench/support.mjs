import { register } from "node:module";

register("./typescript-hooks.mjs", import.meta.url);

export const { launchBrowser } = await import("../support/browser.ts");
export const { CacheServer } = await import("../support/cache-server.ts");
export const { installedTools } = await import("../support/tools.ts");
export const { CHECKOUT } = await import("../support/workspace-folder.ts");
