import { posix } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { isRemote } from "../../bundler/transform/compiled.ts";
import { isOutside, toProjectPath, toSystemPath } from "../../system/paths.ts";
import type { PluginBuild } from "../types.ts";
import { projectPathOf } from "./project-path.ts";

export interface StyleMap {
  version: 3;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: string;
}

/** Leaves out whatever names a place on this machine. */
export function portableMap(build: PluginBuild, { sources, sourcesContent, names, mappings }: StyleMap): StyleMap {
  // PostCSS makes up names in angle brackets for generated rules, and puts them in the working folder.
  const named = (file: string): string => (/(>|%3E)$/.test(file) ? "<generated>" : projectPathOf(build, file));
  return { version: 3, sources: sources.map(named), sourcesContent, names, mappings };
}

/** With its sources relative to the module's folder, as a plugin's map has them. */
export function seenFrom(build: PluginBuild, module: string, map: StyleMap): StyleMap {
  return { ...map, sources: map.sources.map((file) => wayTo(build, file, posix.dirname(module))) };
}

function wayTo(build: PluginBuild, file: string, folder: string): string {
  const way = toProjectPath(toSystemPath(build.root, folder), toSystemPath(build.root, file));
  return isOutside(way) ? way : `./${way}`;
}

const REFERENCE = /(\burl\(\s*["']?|@import\s+["'])((?<=["'])[^"']+|[^"')\s]+)/gi;

/**
 * Points each url() at the file beside the partial in which it was written.
 * Where no file lies there it is left alone, and so is taken from the entry stylesheet, as Sass and Less take it.
 */
export function rebaseUrls(build: PluginBuild, css: string, map: StyleMap, entry: string): string {
  const trace = new TraceMap(map);
  const folder = posix.dirname(entry);
  const rebaseLine = (text: string, index: number): string =>
    text.replace(REFERENCE, (whole, opening: string, url: string, column: number) => {
      if (isRemote(url) || url.startsWith("/")) return whole;
      const { source } = originalPositionFor(trace, { line: index + 1, column: column + opening.length });
      if (source === null || posix.dirname(source) === folder) return whole;
      const file = url.replace(/[?#].*/, "");
      const beside = posix.join(posix.dirname(source), file);
      if (!build.exists(beside) && !build.exists(beside.replaceAll("%20", " "))) return whole;
      const rebased = wayTo(build, beside, folder) + url.slice(file.length);
      return opening + (/["']$/.test(opening) ? rebased : `"${rebased}"`);
    });
  return css.split("\n").map(rebaseLine).join("\n");
}
