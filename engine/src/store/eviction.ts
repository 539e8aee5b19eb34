import { blobKey, type Store } from "./store.ts";

/** What is kept leaves room to grow, since each eviction writes the file anew. */
const SHARE_KEPT = 0.6;
/** For the small files beside the cache's own. */
const BESIDE_BYTES = 32_768;

/** What the last builds rest on, as text that holds the hashes of blobs. */
export interface InUse {
  /** For each series, by key. No other table stays. */
  tables: () => Map<string, string>;
  lastTable: () => string;
  /** The blobs of the last build's graph, which stay so that the next build can say what was evicted. */
  graph: string[];
}

/**
 * Keeps the cache under `maxBytes` on disk. First goes what no series' last build used, then what the very last did not
 * use, and then its results too. Throws where the disk refuses it.
 */
export async function evict(store: Store, maxBytes: number, { tables, lastTable, graph }: InUse): Promise<void> {
  if (store.bytes + BESIDE_BYTES <= maxBytes) return;
  const inUse = tables();
  const allTables = [...inUse.values()].join();
  let keptBefore = Infinity;
  const stages = [
    { choose: () => reachableFrom(allTables, store), share: SHARE_KEPT },
    // Room to grow is not worth compiling everything again.
    { choose: () => reachableFrom(lastTable(), store), share: 1 },
    { choose: () => graph, share: 1 },
  ];
  for (const { choose, share } of stages) {
    const kept = new Set([...choose()].map(blobKey));
    if (kept.size !== keptBefore)
      await store.keepOnly((key) => kept.has(key) || inUse.has(key) || !/^(blob|result|table) /.test(key));
    keptBefore = kept.size;
    if (store.bytes + BESIDE_BYTES <= maxBytes * share) return;
  }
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
