import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { History } from "@culprit/engine/history";
import type { Series } from "@culprit/engine/model";
import { digest, STATE_FOLDER, writeAtomically } from "@culprit/engine/system";
import type { Account, Recollection } from "../observer.ts";

/** Raise it when an observer's state changes shape. What is forgotten costs one baseline, and no history. */
const MEMORY_FORMAT = 1;

interface Memory extends Pick<Account, "state" | "places"> {
  format: number;
  id: number;
  startedAt: string;
}

function fileOf(root: string, { tool, mode, target }: Series): string {
  return path.join(root, STATE_FOLDER, "observed", `${tool}-${digest(JSON.stringify([mode, target]))}.json.gz`);
}

export function remember(root: string, id: number, { state, places, startedAt, ...series }: Account): void {
  const memory: Memory = { format: MEMORY_FORMAT, id, startedAt, state, places };
  writeAtomically(fileOf(root, series), gzipSync(JSON.stringify(memory), { level: 1 }));
}

export function recall<State>(root: string, series: Series): Recollection<State> | undefined {
  try {
    const memory = JSON.parse(gunzipSync(fs.readFileSync(fileOf(root, series))).toString()) as Memory;
    if (memory.format !== MEMORY_FORMAT) return undefined;
    const record = new History(root).readDetailed(memory.id);
    // A history that was deleted and begun again has another build under this id.
    if (record.startedAt !== memory.startedAt) return undefined;
    return { record, state: memory.state as State, places: memory.places };
  } catch {
    return undefined;
  }
}
