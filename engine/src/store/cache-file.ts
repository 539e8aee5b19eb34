import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { errorMessage, ifThere } from "../system/files.ts";
import { Database } from "./database.ts";
import { acquireLock, type Lock, type Waiting } from "./lock.ts";
import { writeFaultIn } from "./write-fault.ts";
import { readSeal, removeSeal, sealAsDamaged, sealAsSound, stampOfCache } from "./seal.ts";

/** The folder may be any that the user named, so all that we put there begins with this. */
const NAME = "culprit.mdb";
export const LOCK_FOLDER = `${NAME}-locks`;
const COPY = /^culprit\.mdb-copy-[0-9a-f]{12}(-lock)?$/;

export interface Opening extends Waiting {
  /** One who only looks leaves a damaged cache for a build to report, and makes none where there is none. */
  onlyLooks?: boolean;
}

/**
 * The cache on disk, locked from `open` to `close`.
 * Invariant: this process reads only a file that Culprit sealed, or that another process has just read through.
 */
export class CacheFile {
  readonly path: string;
  /** Undefined where there is no file yet, or none that can be used. */
  database: Database | undefined;
  /** Why the cache that was here has been given up. */
  damage: string | undefined;
  readonly #lock: Lock | undefined;
  readonly #onlyLooks: boolean;
  /** The file's stamp after our own last write. */
  #stamp = "";
  /** The error that keeps us from writing. */
  #obstacle: unknown;

  private constructor(file: string, lock: Lock | undefined, onlyLooks: boolean) {
    this.path = file;
    this.#lock = lock;
    this.#onlyLooks = onlyLooks;
  }

  static async open(folder: string, { onlyLooks = false, ...waiting }: Opening): Promise<CacheFile> {
    const file = path.join(folder, NAME);
    const isNeeded = !onlyLooks || fs.existsSync(file);
    const lock = isNeeded ? await acquireLock(path.join(folder, LOCK_FOLDER), waiting) : undefined;
    const opened = new CacheFile(file, lock, onlyLooks);
    try {
      if (isNeeded) await opened.#load(waiting.signal);
    } catch (error) {
      opened.#obstacle = error;
      if (waiting.signal?.aborted) lock?.release();
      waiting.signal?.throwIfAborted();
    }
    return opened;
  }

  /** Removes only our own files. */
  static async remove(folder: string): Promise<void> {
    if (!fs.existsSync(folder)) return;
    const file = path.join(folder, NAME);
    const lock = await acquireLock(path.join(folder, LOCK_FOLDER));
    try {
      Database.remove(file);
      removeSeal(file);
      removeCopies(folder);
    } finally {
      lock.release();
    }
    // It stays where a build has come to want it.
    await fs.promises.rmdir(path.join(folder, LOCK_FOLDER)).catch(() => {});
  }

  /** Whether there may be a cache that cannot be reached. */
  get isOutOfReach(): boolean {
    return this.#obstacle !== undefined && !this.database;
  }

  get bytes(): number {
    return ifThere(() => fs.statSync(this.path).size) ?? 0;
  }

  /** One transaction. Throws where the disk refuses it. */
  write(values: ReadonlyMap<string, Buffer>): void {
    this.#requireWritable();
    try {
      if (!this.database) fs.mkdirSync(path.dirname(this.path), { recursive: true });
      (this.database ??= new Database(this.path)).write(values);
    } finally {
      this.#stamp = stampOfCache(this.path);
    }
  }

  /** Puts a file with only these keys in its place. */
  async keepOnly(isKept: (key: string) => boolean): Promise<void> {
    this.#requireWritable();
    const copy = this.#nameForCopy();
    try {
      await this.database?.copyTo(copy, isKept);
      await this.#closeDatabase();
      Database.replace(this.path, copy);
      this.#openDatabase();
    } finally {
      Database.remove(copy);
    }
  }

  /** Gives up a file that has turned out damaged. One that is left in place goes with the next build. */
  async giveUp(damage: string, { leavesFile = this.#onlyLooks } = {}): Promise<void> {
    await this.#closeDatabase();
    this.damage = damage;
    try {
      if (!leavesFile) Database.remove(this.path);
    } catch (error) {
      this.#obstacle = error;
    }
    // It outlasts the file, in case this build does not live to tell.
    sealAsDamaged(this.path, damage);
    this.#stamp = stampOfCache(this.path);
  }

  async close(): Promise<void> {
    try {
      const isOurs = this.database && this.#stamp === stampOfCache(this.path);
      await this.#closeDatabase();
      if (isOurs && !readSeal(this.path)) sealAsSound(this.path);
    } finally {
      this.#lock?.release();
    }
  }

  async #load(signal: AbortSignal | undefined): Promise<void> {
    this.#obstacle = obstacleToWriting(this.path);
    // Damage that leaves the stamp alone may be what killed the last holder.
    if (this.#lock?.wasAbandoned && !readSeal(this.path)?.damage) removeSeal(this.path);
    const seal = readSeal(this.path);
    const damage = seal ? seal.damage : await this.#check(signal);
    if (damage !== undefined) return this.giveUp(damage);
    try {
      if (fs.existsSync(this.path)) this.#openDatabase();
    } catch (error) {
      if (writeFaultIn(error)) throw error;
      await this.giveUp(errorMessage(error));
    }
  }

  async #check(signal: AbortSignal | undefined): Promise<string | undefined> {
    if (!fs.existsSync(this.path)) return undefined;
    fs.accessSync(this.path, fs.constants.R_OK);
    if (this.bytes === 0) return "its file is empty";
    const copy = this.#obstacle === undefined ? this.#nameForCopy() : undefined;
    try {
      const { findDamage } = await import("./check.ts");
      const damage = await findDamage({ file: this.path, bytes: this.bytes, copy }, signal);
      if (damage !== undefined) return damage;
      if (copy !== undefined && fs.existsSync(copy)) Database.replace(this.path, copy);
      sealAsSound(this.path);
      return undefined;
    } finally {
      if (copy !== undefined) Database.remove(copy);
    }
  }

  /** A new one each time: the check of a killed build may still be writing its own. */
  #nameForCopy(): string {
    removeCopies(path.dirname(this.path));
    return `${this.path}-copy-${randomBytes(6).toString("hex")}`;
  }

  #requireWritable(): void {
    if (this.#obstacle !== undefined) throw this.#obstacle;
    if (this.#stamp !== stampOfCache(this.path)) throw new Error("its file was changed or removed during the build");
  }

  #openDatabase(): void {
    this.database = new Database(this.path, { readOnly: this.#obstacle !== undefined });
    this.#stamp = stampOfCache(this.path);
  }

  async #closeDatabase(): Promise<void> {
    const { database } = this;
    this.database = undefined;
    await database?.close();
  }
}

function obstacleToWriting(file: string): unknown {
  try {
    for (const each of [path.dirname(file), ...Database.filesOf(file)])
      if (fs.existsSync(each)) fs.accessSync(each, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    return error;
  }
}

function removeCopies(folder: string): void {
  for (const name of ifThere(() => fs.readdirSync(folder)) ?? [])
    if (COPY.test(name)) fs.rmSync(path.join(folder, name), { force: true });
}
