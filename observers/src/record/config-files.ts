import fs from "node:fs";
import { redactConfig, tryParseConfig } from "@culprit/engine/keys";
import { type Change, diffValues, type Json, type Snapshot } from "@culprit/engine/model";
import { decodeText, ifThere, toSystemPath } from "@culprit/engine/system";

/** For a snapshot: those of these files that are there and parse, with secrets hidden. */
export function readConfigFiles(root: string, files: Iterable<string>): Snapshot["files"] {
  const parsed: Snapshot["files"] = {};
  for (const file of new Set(files)) {
    const bytes = ifThere(() => fs.readFileSync(toSystemPath(root, file)));
    const value = bytes && tryParseConfig(file, decodeText(bytes));
    if (value !== undefined) parsed[file] = redactConfig(file, value);
  }
  return parsed;
}

/** The deepest keys that differ between two snapshots of one file. */
export function keyChanges(file: string, before: Json | undefined, after: Json | undefined): KeyChange[] {
  return diffValues(before ?? {}, after ?? {}).map((change) => ({ kind: "key", file, ...change }));
}

export type KeyChange = Extract<Change, { kind: "key" }>;
