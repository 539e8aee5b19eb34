import fs from "node:fs";
import path from "node:path";
import { toProjectPath } from "@culprit/engine/paths";
import { checksummed, parseChecksummed } from "@culprit/engine/checksummed";
import type { CacheWriter } from "../bundler/notes.ts";
import { shortHash } from "../bundler/short-hash.ts";
import { MEMORY_FOLDER } from "../messages.ts";

// Taken now: what traces the build's reads must not see ours.
const { existsSync, mkdirSync, readFileSync, writeFileSync } = fs;
const INDEXES = ["index.pack", "index.pack.gz", "index.pack.br", "index.pack.zst"];
const MOST_RECEIPTS = 8;

interface Receipt {
  /** Of the cache's index, which every write replaces. */
  hash: string;
  writer: CacheWriter;
}

const packIndexesIn = (location: string): string[] => INDEXES.map((name) => path.join(location, name));

/**
 * Which observed build wrote a cache, so that a write by any other shows. It cannot be part of a record: a watcher
 * writes its cache long after its last build.
 */
export class Receipts {
  readonly #indexes: () => string[];
  readonly #file: string;

  constructor(root: string, location: string, indexesIn = packIndexesIn) {
    this.#indexes = () => indexesIn(location);
    this.#file = path.join(root, MEMORY_FOLDER, `cache-${shortHash(toProjectPath(root, location))}.json`);
  }

  /** Undefined where there is no cache, and null where no observed build wrote it. */
  writer(): CacheWriter | null | undefined {
    const hash = this.#indexHash();
    return hash === undefined ? undefined : (this.#all().find((receipt) => receipt.hash === hash)?.writer ?? null);
  }

  sign(writer: CacheWriter): void {
    const hash = this.#indexHash();
    if (hash === undefined) return;
    const others = this.#all().filter((receipt) => receipt.hash !== hash);
    mkdirSync(path.dirname(this.#file), { recursive: true });
    writeFileSync(this.#file, checksummed({ entries: [{ hash, writer }, ...others].slice(0, MOST_RECEIPTS) }));
  }

  #indexHash(): string | undefined {
    const indexes = this.#indexes().filter((file) => existsSync(file));
    return indexes.length === 0 ? undefined : shortHash(Buffer.concat(indexes.map((file) => readFileSync(file))));
  }

  #all(): Receipt[] {
    try {
      return parseChecksummed<{ entries: Receipt[] }>(readFileSync(this.#file, "utf8"))?.entries ?? [];
    } catch {
      return [];
    }
  }
}
