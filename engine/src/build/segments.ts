import type { RequestNode } from "../graph/request.ts";
import { segment, segmentOf } from "../history/segment.ts";
import type { Store } from "../store/store.ts";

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
      const nodes = this.#nodesOf(hash, store);
      if (!nodes) return undefined;
      segments.push({ hash, nodes });
    }
    return segments;
  }

  /** Loads only the segment that has the request. */
  find(id: string, hashes: string[], store: Store): RequestNode | undefined {
    return this.#nodesOf(hashes[segmentOf(id, hashes.length)] ?? "", store)?.find((node) => node.id === id);
  }

  /** Puts each node in the place of the one that `find` gave for its id, and gives the segments' new hashes. */
  replace(nodes: RequestNode[], before: string[], store: Store): string[] {
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const changed = new Set(nodes.map(({ id }) => segmentOf(id, before.length)));
    const hashes = before.map((old, index) => {
      if (!changed.has(index)) return old;
      const group = (this.#nodesOf(old, store) ?? []).map((node) => byId.get(node.id) ?? node);
      const hash = store.putBlob(JSON.stringify(group));
      this.#parsed.set(hash, group);
      return hash;
    });
    const kept = new Set(hashes);
    for (const hash of this.#parsed.keys()) if (!kept.has(hash)) this.#parsed.delete(hash);
    return hashes;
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

  #nodesOf(hash: string, store: Store): RequestNode[] | undefined {
    if (!this.#parsed.has(hash)) {
      const text = store.findBlob(hash)?.toString();
      if (text !== undefined) this.#parsed.set(hash, JSON.parse(text) as RequestNode[]);
    }
    return this.#parsed.get(hash);
  }
}
