import type { ContentHashes, Snapshot } from "../model/graph.ts";
import { holdsHidden, valueAt } from "../model/json.ts";
import { isInstalled } from "../system/paths.ts";
import { formatOf } from "./formats.ts";

/**
 * A snapshot's `sources`. An installed file goes by its package's version. A file with secrets is left out, since
 * its hash is quick, and would let a guess at them be checked.
 */
export function recordableSources(
  files: Iterable<string>,
  configs: Snapshot["files"],
  hashesOf: (file: string) => Partial<ContentHashes> | null | undefined,
): Record<string, ContentHashes> {
  const entries = [...new Set(files)].sort().flatMap((file): [string, ContentHashes][] => {
    if (isInstalled(file) || formatOf(file) === "dotenv" || holdsHidden(valueAt(configs, [file]))) return [];
    const { hash, lfHash } = hashesOf(file) ?? {};
    return hash ? [[file, { hash, ...(lfHash && { lfHash }) }]] : [];
  });
  return Object.fromEntries(entries);
}
