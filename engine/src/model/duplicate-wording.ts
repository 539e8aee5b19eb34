import { formatKeyPath } from "./format.ts";
import type { KeyPath } from "./json.ts";
import { say, type Sentence, strong } from "./sentence.ts";

/** Of a key whose place a later one takes. `line` counts from 1. */
export function sayWrittenAgain(path: KeyPath, line: number): Sentence {
  return say`${strong(formatKeyPath(path))} is written again on line ${line}, and only the last one counts.`;
}
