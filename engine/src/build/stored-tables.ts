import fs from "node:fs";
import type { Series } from "../model/record.ts";
import type { Store } from "../store/store.ts";
import { digest } from "../system/hash.ts";
import type { Table } from "./table.ts";

const PREFIX = "table ";

/**
 * A series' table is found whatever the project's path, so that a cache can be moved with its project. Where projects
 * share a cache folder, the table that one displaces is set aside under its root, for its own next build.
 */
export class StoredTables {
  readonly #store: Store;
  readonly #key: string;
  /** Of whichever project built this series last. */
  readonly #last: Table | undefined;

  constructor(store: Store, series: Series) {
    this.#store = store;
    this.#key = PREFIX + digest(JSON.stringify(series));
    this.#last = store.getJson<Table>(this.#key);
  }

  /** It may be of another format. */
  for(root: string): Table | undefined {
    if (!this.#last || this.#last.root === root) return this.#last;
    return this.#store.getJson<Table>(this.#keyAside(root)) ?? this.#last;
  }

  put(table: Table): void {
    const last = this.#last;
    if (last && last.root !== table.root && last.cacheFolder === table.cacheFolder && fs.existsSync(last.root))
      this.#store.putJson(this.#keyAside(last.root), last);
    this.#store.putJson(this.#key, table);
  }

  /** The text of each, of any series, by its key. Those set aside for a project that is gone are left out. */
  inUse(): Map<string, string> {
    const texts = this.#store.keys(PREFIX).map((key) => [key, this.#store.get(key)?.toString() ?? "{}"] as const);
    const isAside = (key: string): boolean => key.length > this.#key.length;
    return new Map(texts.filter(([key, text]) => !isAside(key) || fs.existsSync((JSON.parse(text) as Table).root)));
  }

  #keyAside(root: string): string {
    return `${this.#key} ${digest(root)}`;
  }
}
