import { blobKey, type Store } from "./store.ts";

/** lmdb needs room of its own, and a build adds its results before this runs. */
const SHARE_FOR_VALUES = 0.6;
const UNITS: Record<string, number> = { "": 1, K: 1e3, M: 1e6, G: 1e9 };

/** `500MB` in bytes. The options' schema has checked the form. */
export function parseSize(size: string): number {
  const [, number, unit = ""] = /^([\d.]+) ?([KMG]?)B$/i.exec(size) ?? [];
  return Number(number) * (UNITS[unit.toUpperCase()] ?? 1);
}

/**
 * Keeps the cache under `maxBytes`. First goes what the last build did not use, and then, if that is not enough, its
 * results too. `roots` are the blobs of its graph, which stay so that the next build can say what was evicted.
 */
export function evict(store: Store, maxBytes: number, tableText: () => string, roots: string[]): void {
  const isOver = (): boolean => store.usedBytes() > maxBytes * SHARE_FOR_VALUES;
  if (!isOver()) return;
  const dropAllBut = (hashes: Set<string>): void => {
    const kept = new Set([...hashes].map(blobKey));
    store.drop((key) => /^(blob|result) /.test(key) && !kept.has(key));
  };
  dropAllBut(reachableFrom(tableText(), store));
  if (isOver()) dropAllBut(new Set(roots));
}

/** Blobs refer to each other by hash, so whatever looks like one is followed. Keeping too much is harmless. */
function reachableFrom(table: string, store: Store): Set<string> {
  const hashesIn = (text: string): string[] => text.match(/\b[0-9a-f]{32}\b/g) ?? [];
  const reached = new Set(hashesIn(table));
  for (const hash of reached) {
    const blob = store.findBlob(hash);
    const isList = blob?.[0] === "[".charCodeAt(0);
    if (isList) for (const other of hashesIn(blob.toString())) reached.add(other);
  }
  return reached;
}
