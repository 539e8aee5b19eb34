import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import type { RootDatabase } from "lmdb";
import { errorCode } from "../system/files.ts";
import { lazily } from "../system/lazy.ts";

const lmdb = lazily<typeof import("lmdb")>("lmdb");

const CHECKSUM_BYTES = 4;
/** More than lmdb's table of readers needs. */
const READER_TABLE_BYTES = 16_384;
/** What a transaction may take beyond its values: a page for each, and the pages above those. */
const ROOM = { perValue: 4_096, perTransaction: 131_072 };
/** A transaction's pages wait in memory. */
const COPIED_AT_ONCE_BYTES = 16e6;

/**
 * Checksummed values in one lmdb file. Damage throws, where it does not kill the process: lmdb follows what it reads
 * without checking. See `seal.ts` for which files are safe to open.
 */
export class Database {
  readonly file: string;
  readonly #lmdb: RootDatabase<Buffer, string>;

  constructor(file: string, { readOnly = false } = {}) {
    this.file = file;
    if (!fs.existsSync(file)) requireRoom(file, []);
    allotReaderTable(file, readOnly);
    // No sync: a power cut may damage the cache, which is then made again.
    this.#lmdb = lmdb().open({ path: file, encoding: "binary", noSync: true, overlappingSync: false, readOnly });
  }

  static filesOf(file: string): string[] {
    return [file, readerTableOf(file)];
  }

  static remove(file: string): void {
    for (const each of Database.filesOf(file)) fs.rmSync(each, { force: true });
  }

  /** Both must be closed. */
  static replace(file: string, copy: string): void {
    fs.renameSync(copy, file);
    Database.remove(copy);
  }

  get(key: string): Buffer | undefined {
    const stored = this.#lmdb.getBinary(key);
    return stored && valueIn(key, stored);
  }

  has(key: string): boolean {
    return this.#lmdb.doesExist(key);
  }

  /** In order. */
  keys(prefix = ""): string[] {
    return Array.from(this.#lmdb.getKeys(prefix ? { start: prefix, end: `${prefix}\uffff` } : {}));
  }

  /** One transaction. Throws where the disk refuses it. */
  write(values: ReadonlyMap<string, Buffer>): void {
    requireRoom(this.file, values.values());
    this.#lmdb.transactionSync(() => {
      for (const [key, value] of values) {
        const header = Buffer.allocUnsafe(CHECKSUM_BYTES);
        header.writeUInt32LE(checksum(key, value));
        this.#lmdb.putSync(key, Buffer.concat([header, value]));
      }
    });
    // lmdb never writes a last page that it freed at once, and the file would then be taken for one cut short.
    if (this.#isShort()) this.#lmdb.transactionSync(() => this.#isShort() && fs.truncateSync(this.file, this.#size()));
  }

  /** Reads every value, and throws at the first sign of damage. */
  verify(): void {
    // Reading a page past the end would kill the process.
    if (this.#isShort()) throw new Error("its file is cut short");
    let left = (this.#lmdb.getStats() as { entryCount: number }).entryCount;
    for (const { key, value } of this.#lmdb.getRange()) {
      valueIn(key, value);
      if (--left < 0) break;
    }
    if (left !== 0) throw new Error("values are missing from its file");
  }

  /** Writes a new file with no free pages. That is the only way to shrink one, and to be sure of its list of them. */
  async copyTo(file: string, isKept: (key: string) => boolean = () => true): Promise<void> {
    const copy = new Database(file);
    try {
      let [batch, bytes] = [new Map<string, Buffer>(), 0];
      for (const key of this.keys().filter(isKept)) {
        const value = this.get(key);
        if (value) batch.set(key, value);
        if ((bytes += value?.length ?? 0) < COPIED_AT_ONCE_BYTES) continue;
        copy.write(batch);
        [batch, bytes] = [new Map(), 0];
      }
      copy.write(batch);
    } finally {
      await copy.close();
    }
  }

  close(): Promise<void> {
    return this.#lmdb.close();
  }

  #size(): number {
    const { lastPageNumber, pageSize } = this.#lmdb.getStats() as { lastPageNumber: number; pageSize: number };
    return (lastPageNumber + 1) * pageSize;
  }

  #isShort(): boolean {
    return (fs.statSync(this.file, { throwIfNoEntry: false })?.size ?? Infinity) < this.#size();
  }
}

function readerTableOf(file: string): string {
  return `${file}-lock`;
}

/** lmdb would make this file with holes and map it, and on a full disk the first write to a hole kills the process. */
function allotReaderTable(file: string, readOnly: boolean): void {
  const table = readerTableOf(file);
  const missing = READER_TABLE_BYTES - (fs.statSync(table, { throwIfNoEntry: false })?.size ?? 0);
  try {
    if (missing > 0) fs.appendFileSync(table, Buffer.alloc(missing));
  } catch (error) {
    // A reader that may not write the table does without.
    if (!readOnly || !["EROFS", "EACCES"].includes(errorCode(error) ?? "")) throw error;
  }
}

/** Asked first, since lmdb prints a complaint of its own where a write fails. */
function requireRoom(file: string, values: Iterable<Buffer>): void {
  let needed = ROOM.perTransaction;
  for (const value of values) needed += value.length + ROOM.perValue;
  const { blocks, bavail, bsize } = fs.statfsSync(path.dirname(file));
  // Some network disks report no size at all.
  if (blocks === 0 || bavail * bsize >= needed) return;
  throw Object.assign(new Error(`The disk has no room for ${file}.`), { code: "ENOSPC", syscall: "statfs" });
}

function valueIn(key: string, stored: Buffer): Buffer {
  const value = stored.subarray(CHECKSUM_BYTES);
  const isSound = typeof key === "string" && stored.length >= CHECKSUM_BYTES;
  if (isSound && stored.readUInt32LE() === checksum(key, value)) return value;
  throw new Error("a stored value does not match its checksum");
}

function checksum(key: string, value: Buffer): number {
  // Of an empty buffer, zlib's crc32 ignores the starting value on some platforms.
  return value.length === 0 ? crc32(key) : crc32(value, crc32(key));
}
