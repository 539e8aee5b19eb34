import { hashOfCode, shortHash } from "../names.ts";
import type { Origin, Wrapper } from "./shape.ts";
import { countLines } from "./splice.ts";

/** A module in an output. */
export interface Member {
  key: string;
  /** The JSON of its `Row`. */
  row: string;
  /** Undefined for one that was dropped. */
  origin?: Origin;
  /** The hash of its shape, for a compiled script. */
  shape?: string;
}

/** An output without its modules. */
export interface Frame {
  stem: string;
  head: string;
  tail: string;
}

export interface Rendered {
  path: string;
  text: string;
  map?: string;
}

/** In a frame: where the path of the nth script goes. Scripts only refer to earlier ones. */
export const scriptSlot = (index: number): string => `\0${index}\0`;
const SLOT = /\0(\d+)\0/g;

export function slotsIn({ head, tail }: Frame): number[] {
  return [...(head + tail).matchAll(SLOT)].map(([, index]) => Number(index));
}

/** Joins wrappers, and their maps as the sections of an index map. The file is named from its code alone. */
export function render(
  { stem, head, tail }: Frame,
  members: (readonly [Member, Wrapper | undefined])[],
  paths: string[],
  hasMap: boolean,
): Rendered {
  const filled = (text: string): string => text.replace(SLOT, (_all, index: string) => paths[Number(index)] ?? "");
  const [pieces, sections] = [[filled(head)], [] as string[]];
  const addSection = (line: number, map: string): number =>
    sections.push(`{"offset":{"line":${line},"column":0},"map":${map}}`);
  let line = countLines(head);
  for (const [{ key, row }, wrapper] of members) {
    const piece = `__culprit_define(${JSON.stringify(key)}, ${row}${wrapper ? `, ${wrapper.code}` : ""});\n`;
    pieces.push(piece);
    if (wrapper?.map) addSection(line + 1, wrapper.map);
    line += countLines(piece);
  }
  // Or what follows would be taken for the last module's last line.
  addSection(line, '{"version":3,"sources":[],"names":[],"mappings":"A"}');
  const text = pieces.join("") + filled(tail);
  const map = hasMap ? `{"version":3,"sections":[\n${sections.join(",\n")}\n]}\n` : undefined;
  return { path: `${stem}-${shortHash(hashOfCode(text, hasMap))}.js`, text, map };
}
