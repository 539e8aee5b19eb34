import { fileURLToPath } from "node:url";
import { toProjectPath } from "../../system/paths.ts";
import type { PluginBuild } from "../types.ts";

/** A library's path or file URL as the project names it. */
export function projectPathOf(build: PluginBuild, place: string | URL): string {
  const text = String(place);
  return toProjectPath(build.root, text.startsWith("file:") ? fileURLToPath(text) : text);
}
