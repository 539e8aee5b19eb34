import { errorMessage } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { CacheFile, type Opening } from "./cache-file.ts";
import type { Database } from "./database.ts";

/** A result that the graph refers to is no longer in the cache. */
export class LostBlob extends Error {}

/**
 * The cache's values. Writes wait in memory for `commit`, so a cancelled build leaves nothing.
 * Invariant: damage here costs work, never a wrong value or a failed build.
 */
export class Store {
  readonly #file: CacheFile | undefined;
  readonly #pending = new Map<string, Buffer>();
  /** Damage that showed only in reading. From then on the file is neither read nor written. */
  #fault: string | undefined;

  /** Without a file, nothing is read or kept. */
  constructor(file?: CacheFile) {
    this.#file = file;
  }

  /** Waits for whoever else has it open. */
  static async open(folder: string, opening: Opening = {}): Promise<Store> {
    return new Store(await CacheFile.open(folder, opening));
  }

  /** The cache's file, once there is one. */
  get file(): string | undefined {
    return this.#file?.database?.file;
  }

  /** The size of that file. */
  get bytes(): number {
    return this.#file?.bytes ?? 0;
  }

  /** Whether the disk keeps us from reading a cache here, or making one. */
  get isOutOfReach(): boolean {
    return this.#file?.isOutOfReach ?? false;
  }

  /** Why the cache that was here has been given up. */
  get damage(): string | undefined {
    return this.#file?.damage;
  }

  /** Whether damage has shown since the start, so that values may have been missed for no reason that was recorded. */
  get hasFailed(): boolean {
    return this.#fault !== undefined;
  }

  /** Forgets what waits to be committed, and gives up a file that has failed. */
  async startAgain(): Promise<void> {
    this.#pending.clear();
    if (this.#fault !== undefined) await this.#file?.giveUp(this.#fault);
    this.#fault = undefined;
  }

  get(key: string): Buffer | undefined {
    return this.#pending.get(key) ?? this.#read((database) => database.get(key));
  }

  /** Those that have been committed. */
  keys(prefix?: string): string[] {
    return this.#read((database) => database.keys(prefix)) ?? [];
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
    if (!this.#file || this.#pending.size === 0 || this.hasFailed) return;
    this.#file.write(this.#pending);
    this.#pending.clear();
  }

  /** Drops the other values, and shrinks the file. Throws where the disk refuses it. */
  async keepOnly(isKept: (key: string) => boolean): Promise<void> {
    if (this.#file?.database && !this.hasFailed) await this.#file.keepOnly(isKept);
  }

  async close(): Promise<void> {
    if (this.#fault !== undefined) await this.#file?.giveUp(this.#fault, { leavesFile: true });
    await this.#file?.close();
  }

  #has(key: string): boolean {
    return this.#pending.has(key) || (this.#read((database) => database.has(key)) ?? false);
  }

  #read<Value>(reading: (database: Database) => Value): Value | undefined {
    const database = this.#file?.database;
    try {
      return database && !this.hasFailed ? reading(database) : undefined;
    } catch (error) {
      this.#fault = errorMessage(error);
      return undefined;
    }
  }
}

export function blobKey(hash: string): string {
  return `blob ${hash}`;
}
