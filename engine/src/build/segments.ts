import type { RequestNode } from "../graph/request.ts";
import type { Store } from "../store/store.ts";

/** Splits items by a hash of their ids, so that one that changes leaves the other groups as they were. */
export function segment<Item>(items: readonly Item[], idOf: (item: Item) => string): Item[][] {
  const count = items.length < 500 ? 1 : items.length < 5_000 ? 16 : 128;
  const groups = Array.from({ length: count }, (): Item[] => []);
  for (const item of items) {
    const id = idOf(item);
    let hash = 0;
    for (let index = 0; index < id.length; index++) hash = (Math.imul(hash, 31) + id.charCodeAt(index)) >>> 0;
    groups[hash % count]?.push(item);
  }
  return groups;
}

export interface Segment {
  hash: string;
  nodes: RequestNode[];
}

/** The cache's second tier: the graph, in segments. A process that builds again and again keeps them parsed. */
export class Segments {
  #parsed = new Map<string, RequestNode[]>();

  /** Undefined if the cache has lost one. */
  load(hashes: string[], store: Store): Segment[] | undefined {
    const segments: Segment[] = [];
    for (const hash of hashes) {
      const nodes =
        this.#parsed.get(hash) ?? (JSON.parse(store.findBlob(hash)?.toString() ?? "null") as RequestNode[] | null);
      if (!nodes) return undefined;
      segments.push({ hash, nodes });
    }
    return segments;
  }

  /** Writes only the segments that differ from those `before`. */
  save(nodes: RequestNode[], before: Segment[], store: Store): Segment[] {
    const stored = new Set(before.flatMap((each) => each.nodes));
    const groups = segment(nodes, (node) => node.id);
    const segments = groups.map((group, index) => {
      const old = groups.length === before.length ? before[index] : undefined;
      if (old?.nodes.length === group.length && group.every((node) => stored.has(node))) return old;
      group.sort((a, b) => (a.id < b.id ? -1 : 1));
      return { hash: store.putBlob(JSON.stringify(group)), nodes: group };
    });
    this.#parsed = new Map(segments.map(({ hash, nodes: group }) => [hash, group]));
    return segments;
  }
}
