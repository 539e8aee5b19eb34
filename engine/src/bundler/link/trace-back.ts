import {
  decodedMappings,
  type EncodedSourceMap,
  encodedMappings,
  presortedDecodedMap,
  type SourceMapSegment,
  TraceMap,
  traceSegment,
} from "@jridgewell/trace-mapping";

/** Where one of the link's inputs came from: its own map, as JSON, or else it is a source itself. */
export type Origin = { map: string } | { source: string; content: string | null };

/** One input of the link, with the places of its sources in the finished map. */
interface Input {
  map?: TraceMap;
  sources: number[];
}

/**
 * Leads a chunk's map on from the compiled modules to their sources. esbuild would do so given inline maps, but it
 * then holds those of the whole app at once, and takes half as long again.
 */
export function tracedBack(linked: string, originOf: (input: string) => Origin): string {
  const outer = new TraceMap(JSON.parse(linked) as EncodedSourceMap);
  const sources: string[] = [];
  const sourcesContent: (string | null)[] = [];
  const names = new Map<string, number>();
  const places = new Map<number, number[]>();

  const open = (index: number): Input => {
    const origin = originOf(outer.sources[index] ?? "");
    const map = "map" in origin ? new TraceMap(JSON.parse(origin.map) as EncodedSourceMap) : undefined;
    const add = (source: string | null, content: string | null = null): number => (
      sourcesContent.push(content),
      sources.push(source ?? "") - 1
    );
    const placed =
      places.get(index) ??
      ("source" in origin
        ? [add(origin.source, origin.content)]
        : (map?.sources ?? []).map((source, at) => add(source, map?.sourcesContent?.[at])));
    places.set(index, placed);
    return { map, sources: placed };
  };
  const indexOfName = (name: string): number => names.get(name) ?? names.set(name, names.size).size - 1;

  // A module's code lies in one piece, so only one module's map is open at a time.
  let [opened, input]: [number, Input] = [-1, { sources: [] }];
  const mappings = decodedMappings(outer).map((line) => {
    const traced: SourceMapSegment[] = [];
    for (const segment of line) {
      if (segment.length === 1) continue;
      if (segment[1] !== opened) input = open((opened = segment[1]));
      const { map } = input;
      const found = map ? traceSegment(map, segment[2], segment[3]) : segment;
      if (!found || found.length === 1) continue;
      const source = input.sources[map ? found[1] : 0] ?? 0;
      const name =
        map && found.length === 5 ? map.names[found[4]] : segment.length === 5 ? outer.names[segment[4]] : undefined;
      traced.push(
        name === undefined
          ? [segment[0], source, found[2], found[3]]
          : [segment[0], source, found[2], found[3], indexOfName(name)],
      );
    }
    return traced;
  });
  const encoded = encodedMappings(presortedDecodedMap({ version: 3, sources: [], names: [], mappings }));
  return JSON.stringify({ version: 3, sources, sourcesContent, mappings: encoded, names: [...names.keys()] });
}
