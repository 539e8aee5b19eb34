import { decode, encode } from "@jridgewell/sourcemap-codec";
import type { Script } from "../../transform/compiled.ts";

/** Puts `text` in place of a range of the code. Neither may hold a line break. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Every line stays where it is, so only columns move: far cheaper than making a second map and chaining the two. */
export function spliced({ code, map }: Script, splices: Splice[]): Script {
  const parsed = map && splices.length > 0 ? (JSON.parse(map) as { mappings: string }) : undefined;
  const lines = parsed ? decode(parsed.mappings) : [];
  let [result, done, line, lineStart, lineEnd] = ["", 0, -1, 0, -1];
  // Of the current line: how far columns have moved so far, and how many of its segments are in place.
  let [shift, placed] = [0, 0];
  const placeUpTo = (column: number, limit = Infinity): void => {
    for (let segment; (segment = lines[line]?.[placed]) && segment[0] < column; placed++)
      segment[0] = Math.min(segment[0], limit) + shift;
  };
  for (const { start, end, text } of splices.sort((a, b) => a.start - b.start || a.end - b.end)) {
    while (start > lineEnd) {
      placeUpTo(Infinity);
      [line, lineStart, shift, placed] = [line + 1, lineEnd + 1, 0, 0];
      lineEnd = code.indexOf("\n", lineStart);
      if (lineEnd < 0) lineEnd = code.length;
    }
    placeUpTo(Math.max(end, start + 1) - lineStart, start - lineStart);
    shift += text.length - (end - start);
    result += code.slice(done, start) + text;
    done = end;
  }
  placeUpTo(Infinity);
  return {
    code: result + code.slice(done),
    map: parsed ? JSON.stringify({ ...parsed, mappings: encode(lines) }) : map,
  };
}
