import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { History } from "@culprit/engine/history";
import type { Series } from "@culprit/engine/model";
import { checksummed, parseChecksummed } from "@culprit/engine/checksummed";
import { digest, ifThere, writeAtomically } from "@culprit/engine/system";
import { MEMORY_FOLDER } from "../messages.ts";
import type { Account, Recollection } from "../observer.ts";
import { type Stamps, stampsOf } from "./stamps.ts";

/** Raise it when an observer's state changes shape. What is forgotten costs one baseline, and no history. */
const MEMORY_FORMAT = 4;

interface Memory extends Pick<Account, "state" | "places"> {
  id: number;
  startedAt: string;
}

const folderOf = (root: string): string => path.join(root, MEMORY_FOLDER);

function fileOf(root: string, { tool, mode, target }: Series, ending = "json.gz"): string {
  return path.join(folderOf(root), `${tool}-${digest(JSON.stringify([mode, target]))}.${ending}`);
}

/** Undefined for a file that is gone, damaged or of another format. */
function unpack<Value>(file: string): Value | undefined {
  try {
    const kept = parseChecksummed<{ format: number; value: Value }>(gunzipSync(fs.readFileSync(file)).toString());
    return kept?.format === MEMORY_FORMAT ? kept.value : undefined;
  } catch {
    return undefined;
  }
}

function pack(file: string, value: Memory | Stamps): void {
  writeAtomically(file, gzipSync(checksummed({ format: MEMORY_FORMAT, value }), { level: 1 }));
}

export function remember(root: string, id: number, { state, places, startedAt, ...series }: Account): void {
  const memory: Memory = { id, startedAt, state, places };
  pack(fileOf(root, series), memory);
  pack(fileOf(root, series, "stamps.gz"), stampsOf(root, series, recallStamps(root, series)));
}

export function recallStamps(root: string, series: Series): Stamps | undefined {
  return unpack(fileOf(root, series, "stamps.gz"));
}

/** The build that the series' state is of. */
export function rememberedId(root: string, series: Series): number | undefined {
  return unpack<Memory>(fileOf(root, series))?.id;
}

/** Where observed builds have kept caches and written output. For a folder that cannot be taken whole, its outputs. */
export function rememberedPlaces(root: string, canTake: (place: string) => boolean): Account["places"][] {
  const names = ifThere(() => fs.readdirSync(folderOf(root))) ?? [];
  return names
    .filter((name) => name.endsWith(".json.gz"))
    .flatMap((name) => {
      const memory = unpack<Memory>(path.join(folderOf(root), name));
      if (!memory) return [];
      const { caches, outputs } = memory.places;
      return [{ caches, outputs: outputs.every(canTake) ? outputs : [...outputs, ...outputsOfBuild(root, memory.id)] }];
    });
}

function outputsOfBuild(root: string, id: number): string[] {
  try {
    return new History(root).read(id).outputs.map(({ file }) => file);
  } catch {
    return [];
  }
}

let ahead: { bytes: Buffer; recollection: Recollection | undefined } | undefined;

/** Does the work of the next `recall` now, while a build runs. It serves only if the file is still the same then. */
export function recallAhead(root: string, series: Series): void {
  ahead = { bytes: fs.readFileSync(fileOf(root, series)), recollection: recall(root, series) };
}

export function recall<State>(root: string, series: Series): Recollection<State> | undefined {
  const ready = ahead;
  ahead = undefined;
  try {
    if (
      ready?.bytes.equals(fs.readFileSync(fileOf(root, series))) &&
      new History(root).ids().includes(ready.recollection?.record.id ?? 0)
    )
      return ready.recollection as Recollection<State>;
    const memory = unpack<Memory>(fileOf(root, series));
    if (!memory) return undefined;
    const record = new History(root).readDetailed(memory.id);
    // A history that was deleted and begun again has another build under this id.
    if (record.startedAt !== memory.startedAt) return undefined;
    return { record, state: memory.state as State, places: memory.places };
  } catch {
    return undefined;
  }
}
