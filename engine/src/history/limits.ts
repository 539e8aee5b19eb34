import { type Json, valueAt } from "../model/json.ts";
import { parseSize } from "../system/size.ts";

export interface HistoryLimits {
  maxBuilds: number;
  maxBytes: number;
}

const DEFAULT_MAX_BUILDS = 500;
const DEFAULT_MAX_SIZE = "200MB";

/** Undefined where the options are not known or not valid: nothing is then deleted, since the user may want it all. */
export function historyLimits(options: Json | undefined): HistoryLimits | undefined {
  const maxBuilds = valueAt(options, ["history", "maxBuilds"]) ?? DEFAULT_MAX_BUILDS;
  const maxSize = valueAt(options, ["history", "maxSize"]) ?? DEFAULT_MAX_SIZE;
  if (options === undefined || typeof maxBuilds !== "number" || typeof maxSize !== "string") return undefined;
  const maxBytes = parseSize(maxSize);
  return maxBuilds >= 2 && maxBytes >= 0 ? { maxBuilds, maxBytes } : undefined;
}

const BLOCK_BYTES = 4096;
/** For its name in a folder. */
const ENTRY_BYTES = 128;

/** The room that a file takes. Most of a history's are smaller than a block. */
export function onDisk(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES + ENTRY_BYTES;
}

/** What a history takes before its first file. */
export const FOLDERS_BYTES = 3 * BLOCK_BYTES;
