import type { Graph } from "../model/graph.ts";

/** Puts a record's graph together from its segments, reading only those that the last one did not have. */
export class GraphReader {
  readonly #readSegment: (hash: string) => Graph;
  #segments = new Map<string, Graph>();
  #last: { [Part in keyof Graph]?: { from: string; items: Graph[Part] } } = {};

  constructor(readSegment: (hash: string) => Graph) {
    this.#readSegment = readSegment;
  }

  /** Does a part of `read` ahead of time, a segment in each step. */
  *load(hashes: readonly string[]): Generator<void> {
    for (const hash of hashes) {
      if (this.#segments.has(hash)) continue;
      this.#segments.set(hash, this.#readSegment(hash));
      yield;
    }
  }

  /** A list that has not changed is the same array as before, so that all that was worked out from it still holds. */
  read(hashes: readonly string[]): Graph {
    this.#segments = new Map(hashes.map((hash) => [hash, this.#segments.get(hash) ?? this.#readSegment(hash)]));
    const segments = [...this.#segments.values()];
    const part = <Item>(name: keyof Graph, last: { from: string; items: Item[] } | undefined, join: () => Item[]) => {
      const from = hashes.filter((hash) => this.#segments.get(hash)?.[name].length).join();
      return last?.from === from ? last : { from, items: join() };
    };
    const modules = part("modules", this.#last.modules, () =>
      segments.flatMap((segment) => segment.modules).sort((a, b) => (a.path < b.path ? -1 : 1)),
    );
    const requests = part("requests", this.#last.requests, () => segments.flatMap((segment) => segment.requests));
    this.#last = { modules, requests };
    return { modules: modules.items, requests: requests.items };
  }
}
