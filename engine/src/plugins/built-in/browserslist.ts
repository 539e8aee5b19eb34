import { posix } from "node:path";
import { parentOf } from "../../system/paths.ts";
import type { PluginBuild } from "../types.ts";

const VARIABLES = ["BROWSERSLIST", "BROWSERSLIST_CONFIG", "BROWSERSLIST_ENV"];

/** Records what the user's own copy of browserslist reads when a preset or plugin asks it from a folder. */
export function recordBrowserslist(build: PluginBuild, from: string): void {
  // Its caches would outlive an edit.
  process.env.BROWSERSLIST_DISABLE_CACHE = "1";
  const [queries, named] = VARIABLES.map((name) => build.env(name));
  if (queries) return;
  build.env("NODE_ENV");
  const files = [named, build.findUp(".browserslistrc", from), build.findUp("browserslist", from)];
  for (const file of files) if (file) recordConfig(build, file);
  let manifest = build.findUp("package.json", from);
  while (manifest && build.key(manifest, ["browserslist"]) === undefined) {
    manifest = build.findUp("package.json", parentOf(parentOf(manifest)));
  }
}

function recordConfig(build: PluginBuild, file: string): void {
  const name = posix.basename(file);
  if (name === "package.json") build.key(file, ["browserslist"]);
  else if (/^(\.browserslistrc|browserslist)$/.test(name)) build.key(file, []);
  else if (build.exists(file)) build.readFile(file);
}
