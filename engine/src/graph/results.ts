import type { Store } from "../store/store.ts";
import { digest } from "../system/hash.ts";
import type { RequestNode } from "./request.ts";

/** Enough for both modes and a branch or two. */
const VARIANTS_KEPT = 4;

/**
 * Compiled results by request id and source hash, each with its reads. One is valid wherever those reads hold:
 * after a revert, or on another branch.
 */
export class Results {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Newest first. */
  candidates(id: string, source: string): RequestNode[] {
    return this.#store.getJson<RequestNode[]>(keyOf(id, source)) ?? [];
  }

  add(node: RequestNode, source: string): void {
    const basisOf = ({ reads, needs }: RequestNode): string => JSON.stringify([reads, needs]);
    const others = this.candidates(node.id, source).filter((other) => basisOf(other) !== basisOf(node));
    this.#store.putJson(keyOf(node.id, source), [node, ...others].slice(0, VARIANTS_KEPT));
  }
}

function keyOf(id: string, source: string): string {
  return `result ${digest(`${id}\0${source}`)}`;
}
