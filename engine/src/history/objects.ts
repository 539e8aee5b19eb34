import fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { writeAtomically } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { joinAsWritten } from "../system/paths.ts";
import { HistoryError } from "./errors.ts";
import { onDisk } from "./limits.ts";

export const OBJECT_NAME = /^([0-9a-f]{32})\.json\.gz$/;

/**
 * A sound object is dated by its size, in even seconds from the year 2000, which any disk can hold. Writing to it or
 * cutting it short undoes that, so a build knows by a stat, and not a read, whether it may refer to it.
 */
const vouchedAt = (size: number): number => 946_684_800 + size * 2;

/** The details of records, each in a file that is named by the hash of its JSON. */
export class Objects {
  constructor(readonly folder: string) {}

  fileOf(hash: string): string {
    return joinAsWritten(this.folder, `${hash}.json.gz`);
  }

  read<Value>(hash: string): Value {
    const text = this.#soundText(hash);
    if (text) return JSON.parse(text.toString()) as Value;
    // Damage that left the date alone. Without this, builds would go on referring to it.
    this.#date(hash, Date.now() / 1000);
    throw new HistoryError(`${this.fileOf(hash)} is damaged or gone.`, "damaged", this.fileOf(hash));
  }

  has(hash: string): boolean {
    const stat = this.#stat(hash);
    if (!stat) return false;
    if (stat.mtimeMs === vouchedAt(stat.size) * 1000) return true;
    // Copying a history changes its dates too.
    if (!this.#soundText(hash)) return false;
    this.#date(hash, vouchedAt(stat.size));
    return true;
  }

  /** Gives the room that it took. Replacing a damaged object mends every record that refers to it. */
  put(hash: string, text: string): number {
    if (this.has(hash)) return 0;
    const bytes = gzipSync(text, { level: 1 });
    writeAtomically(this.fileOf(hash), bytes);
    this.#date(hash, vouchedAt(bytes.length));
    return onDisk(bytes.length);
  }

  #stat(hash: string): fs.Stats | undefined {
    try {
      return fs.statSync(this.fileOf(hash), { throwIfNoEntry: false });
    } catch {
      return undefined;
    }
  }

  #soundText(hash: string): Buffer | undefined {
    try {
      const text = isHash(hash) ? gunzipSync(fs.readFileSync(this.fileOf(hash))) : undefined;
      return text && digest(text) === hash ? text : undefined;
    } catch {
      return undefined;
    }
  }

  #date(hash: string, seconds: number): void {
    try {
      if (isHash(hash)) fs.lutimesSync(this.fileOf(hash), seconds, seconds);
    } catch {
      // It is gone, or the disk is read-only. An object without its date is only checked again.
    }
  }
}

/** A history can come with a stranger's repository, and must not name files outside itself. */
function isHash(hash: string): boolean {
  return OBJECT_NAME.test(`${hash}.json.gz`);
}
