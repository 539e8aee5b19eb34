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
    this.#store.putJson(keyOf(node.id, source), withVariant(this.candidates(node.id, source), node, VARIANTS_KEPT));
  }
}

/** Results that other machines made. */
export interface SharedResults {
  /** One that holds here, with its blobs put in the local cache. */
  find(id: string, source: string, asker: Asker): Promise<RequestNode | undefined>;
}

export interface Asker {
  holds(node: RequestNode): boolean;
  /** While it is, a wait for the server holds nothing up. */
  readonly isCompiling: boolean;
}

/** Puts `node` first, in place of any result that rests on the same. */
export function withVariant(known: RequestNode[], node: RequestNode, most: number): RequestNode[] {
  const basisOf = ({ reads, needs }: RequestNode): string => JSON.stringify([reads, needs]);
  return [node, ...known.filter((other) => basisOf(other) !== basisOf(node))].slice(0, most);
}

function keyOf(id: string, source: string): string {
  return `result ${digest(`${id}\0${source}`)}`;
}
