import type { RequestNode } from "../graph/request.ts";
import { segment } from "../history/segment.ts";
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
