import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import remapping, { type EncodedSourceMap } from "@jridgewell/remapping";
import type { Context } from "../graph/context.ts";

/**
 * One map from the last plugin's output back to the files, given each plugin's own, first to last.
 * Sources become project paths, so that the map is the same wherever the project lies.
 */
export function chainMaps(context: Context, file: string, text: string, maps: string[]): string {
  let chained: EncodedSourceMap | undefined;
  for (const written of maps) {
    const map = JSON.parse(written) as EncodedSourceMap;
    const named = map.sources.map((source) => projectPathOf(context, file, (map.sourceRoot ?? "") + (source ?? "")));
    // Many tools leave their one source unnamed, or name it as they please.
    const sources = named.length === 1 && !context.entry(named[0] ?? "") ? [file] : named;
    const sourcesContent = sources.map((source, index) =>
      source === file ? text : (map.sourcesContent?.[index] ?? null),
    );
    const own: EncodedSourceMap = {
      version: 3,
      names: map.names ?? [],
      mappings: map.mappings,
      sources,
      sourcesContent,
    };
    const earlier = chained;
    chained = remapping(own, (source, loading) => {
      if (loading.depth > 1 || source !== file) return null;
      // Sources are project paths already, and must not be taken as relative to this one.
      if (earlier) loading.source = "";
      return earlier;
    }) as EncodedSourceMap;
  }
  return JSON.stringify(chained);
}

function projectPathOf(context: Context, file: string, source: string): string {
  if (source === "" || source === file) return file;
  if (source.startsWith("file:")) return context.pathFrom(".", fileURLToPath(source));
  if (/^[a-z][a-z\d+.-]+:/i.test(source)) return source;
  const beside = context.pathFrom(posix.dirname(file), source);
  const fromRoot = context.pathFrom(".", source);
  return beside !== file && !context.entry(beside) && context.entry(fromRoot) ? fromRoot : beside;
}
