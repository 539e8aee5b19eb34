import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import type { RootDatabase } from "lmdb";
import { errorMessage } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { lazily } from "../system/lazy.ts";

const lmdb = lazily<typeof import("lmdb")>("lmdb");

type Database = RootDatabase<Buffer, string>;

const DATA_FILE = "culprit.mdb";
const CHECKSUM_BYTES = 4;

/** A result that the graph refers to is no longer in the cache. */
export class LostBlob extends Error {}

/**
 * The cache: checksummed values in lmdb. Writes wait in memory for `commit`, so a cancelled build leaves nothing.
 * Invariant: damage here costs work, never a wrong value or a failed build.
 */
export class Store {
  /** What was found to be damaged, if anything. */
  damage: string | undefined;
  readonly #folder: string | undefined;
  readonly #pending = new Map<string, Buffer>();
  readonly #damagedKeys = new Set<string>();
  #database: Database | undefined;

  /** Without a folder, nothing is read or kept. One who only looks leaves a damaged cache for a build to report. */
  constructor(folder?: string, { onlyLooks = false } = {}) {
    this.#folder = folder;
    if (folder === undefined || !fs.existsSync(path.join(folder, DATA_FILE))) return;
    try {
      this.#database = openDatabase(folder);
    } catch (error) {
      this.damage = errorMessage(error);
      if (!onlyLooks) Store.remove(folder);
    }
  }

  /** Removes only our own files: the folder may be any that the user named. */
  static remove(folder: string): void {
    for (const name of [DATA_FILE, `${DATA_FILE}-lock`]) fs.rmSync(path.join(folder, name), { force: true });
  }

  /** The cache's file, once there is one. */
  get file(): string | undefined {
    return this.#database && this.#folder !== undefined ? path.join(this.#folder, DATA_FILE) : undefined;
  }

  get(key: string): Buffer | undefined {
    const pending = this.#pending.get(key);
    if (pending) return pending;
    try {
      const stored = this.#database?.getBinary(key);
      if (!stored) return undefined;
      const value = stored.subarray(CHECKSUM_BYTES);
      if (stored.readUInt32LE() === checksum(key, value)) return value;
      this.damage ??= "a stored value does not match its checksum";
    } catch (error) {
      this.damage ??= errorMessage(error);
    }
    this.#damagedKeys.add(key);
    return undefined;
  }

  getJson<Value>(key: string): Value | undefined {
    const stored = this.get(key);
    return stored && (JSON.parse(stored.toString()) as Value);
  }

  put(key: string, value: Buffer): void {
    this.#pending.set(key, value);
  }

  putJson(key: string, value: unknown): void {
    this.put(key, Buffer.from(JSON.stringify(value)));
  }

  /** Stores content under its own hash, and gives that hash. */
  putBlob(content: string | Buffer, hash = digest(content)): string {
    if (!this.#has(blobKey(hash)))
      this.put(blobKey(hash), typeof content === "string" ? Buffer.from(content) : content);
    return hash;
  }

  /** Keeps a blob that was put since the last commit from reaching the disk. */
  withdrawBlob(hash: string): void {
    this.#pending.delete(blobKey(hash));
  }

  hasBlob(hash: string): boolean {
    return this.#has(blobKey(hash));
  }

  findBlob(hash: string): Buffer | undefined {
    return this.get(blobKey(hash));
  }

  blob(hash: string): Buffer {
    const content = this.findBlob(hash);
    if (!content) throw new LostBlob(hash);
    return content;
  }

  /** One transaction. Throws where the disk refuses it. */
  commit(): void {
    if (this.#folder === undefined || this.#pending.size === 0) return;
    const database = (this.#database ??= openDatabase(this.#folder));
    database.transactionSync(() => {
      for (const [key, value] of this.#pending) {
        const header = Buffer.allocUnsafe(CHECKSUM_BYTES);
        header.writeUInt32LE(checksum(key, value));
        database.putSync(key, Buffer.concat([header, value]));
      }
    });
    this.#pending.clear();
    this.#padFile();
  }

  /** Free pages are not counted: lmdb uses them again. */
  usedBytes(): number {
    const stats = this.#database?.getStats() as Record<string, number> | undefined;
    const pages = ["treeBranchPageCount", "treeLeafPageCount", "overflowPages"].map((name) => stats?.[name] ?? 0);
    return pages.reduce((sum, count) => sum + count) * (stats?.["pageSize"] ?? 0);
  }

  drop(isUnwanted: (key: string) => boolean): void {
    const database = this.#database;
    database?.transactionSync(() => {
      for (const key of Array.from(database.getKeys()).filter(isUnwanted)) database.removeSync(key);
    });
    this.#padFile();
  }

  async close(): Promise<void> {
    await this.#database?.close();
    this.#database = undefined;
  }

  /** lmdb never writes a last page that it freed at once, and the file would then be taken for one cut short. */
  #padFile(): void {
    const database = this.#database;
    if (!database || this.#folder === undefined) return;
    const file = path.join(this.#folder, DATA_FILE);
    const isShort = (): boolean =>
      (fs.statSync(file, { throwIfNoEntry: false })?.size ?? Infinity) < fullSize(database);
    // Under the write lock, so that no other build makes the file longer meanwhile.
    if (isShort()) database.transactionSync(() => isShort() && fs.truncateSync(file, fullSize(database)));
  }

  #has(key: string): boolean {
    if (this.#pending.has(key)) return true;
    try {
      return !this.#damagedKeys.has(key) && (this.#database?.doesExist(key) ?? false);
    } catch {
      return false;
    }
  }
}

export function blobKey(hash: string): string {
  return `blob ${hash}`;
}

function checksum(key: string, value: Buffer): number {
  // Of an empty buffer, zlib's crc32 ignores the starting value on some platforms.
  return value.length === 0 ? crc32(key) : crc32(value, crc32(key));
}

function fullSize(database: Database): number {
  const { lastPageNumber, pageSize } = database.getStats() as { lastPageNumber: number; pageSize: number };
  return (lastPageNumber + 1) * pageSize;
}

function openDatabase(folder: string): Database {
  fs.mkdirSync(folder, { recursive: true });
  const file = path.join(folder, DATA_FILE);
  // No sync: a power cut may damage the cache, which the checksums catch.
  const database = lmdb().open<Buffer, string>({
    path: file,
    encoding: "binary",
    noSync: true,
    overlappingSync: false,
  });
  // Reading a page past the end of a truncated file would kill the process.
  if (fs.statSync(file).size < fullSize(database)) {
    void database.close();
    throw new Error("its file is cut short");
  }
  return database;
}
