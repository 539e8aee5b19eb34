import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { BuildRecord } from "../model/record.ts";
import { errorCode, ifThere } from "../system/files.ts";
import { parseChecksummed } from "../system/checksummed.ts";
import { HistoryError, newerFormat, newerFormatOf } from "./errors.ts";
import { onDisk } from "./limits.ts";

/** Where a record's details lie: hashes of objects, which builds share for as long as they do not change. */
export interface DetailHashes {
  graph: string[];
  reruns: string;
  snapshot: string;
  /** No object: it stands for the cache folder that the engine saved this build to, if it could. */
  savedTo?: string;
}

export interface StoredRecord {
  format: number;
  record: BuildRecord;
  details: DetailHashes;
  /** The room that the history took, but for this file. It spares each build from measuring. */
  usedBytes: number;
}

export function hashesIn({ graph, reruns, snapshot }: DetailHashes): string[] {
  return [...graph, reruns, snapshot];
}

/** No more digits than a number can count on from. */
const RECORD_NAME = /^[1-9]\d{0,13}\.json$/;
const CANNOT_LINK = new Set(["EPERM", "ENOTSUP", "ENOSYS", "EISDIR"]);

/** A file for each build, which is written once and never changed. */
export class Records {
  constructor(readonly folder: string) {}

  fileOf(id: number): string {
    return path.join(this.folder, `${id}.json`);
  }

  /** Oldest first. */
  ids(): number[] {
    return this.#names()
      .filter((name) => RECORD_NAME.test(name))
      .map((name) => Number.parseInt(name, 10))
      .sort((a, b) => a - b);
  }

  /** The ids that some build is trying to take. Were one pruned, two builds could get it. */
  claimed(): Set<number> {
    return new Set(this.#names().flatMap((name) => /^\.(\d+)-/.exec(name)?.slice(1).map(Number) ?? []));
  }

  /** `bytes` is the room that its file takes. */
  read(id: number): StoredRecord & { bytes: number } {
    const file = this.fileOf(id);
    const bytes = this.#bytesOf(id);
    const text = bytes.toString();
    const stored = parsed(() => parseChecksummed<StoredRecord>(text));
    // A newer format need not be checksummed as this one is.
    const format = newerFormatOf(stored ?? parsed((): unknown => JSON.parse(text)));
    if (format !== undefined) throw newerFormat(file, format);
    if (stored?.record?.id !== id) {
      throw new HistoryError(`${file} is damaged, so build ${id} is lost. No other build needs it.`, "damaged", file);
    }
    return { ...stored, bytes: onDisk(bytes.length) };
  }

  /** False where another build has taken the id. Nobody sees the file half written. */
  create(id: number, text: string): boolean {
    const temporary = path.join(this.folder, `.${id}-${randomBytes(6).toString("hex")}.tmp`);
    try {
      fs.writeFileSync(temporary, text);
      // Since the id was chosen, it may have been taken and pruned. From here on, `claimed` keeps it from being pruned.
      if ((this.ids().at(-1) ?? 0) >= id) return false;
      linkOrCopy(temporary, this.fileOf(id));
      return true;
    } catch (error) {
      if (errorCode(error) === "EEXIST") return false;
      throw error;
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  #names(): string[] {
    return ifThere(() => fs.readdirSync(this.folder)) ?? [];
  }

  #bytesOf(id: number): Buffer {
    const file = this.fileOf(id);
    try {
      return fs.readFileSync(file);
    } catch (error) {
      const code = errorCode(error);
      if (code === "ENOENT" || code === "ENOTDIR") {
        throw new HistoryError(`There is no build ${id} in ${path.dirname(this.folder)}.`, "missing", file);
      }
      throw new HistoryError(`${file} cannot be read (${code}). No other build needs it.`, "unreadable", file);
    }
  }
}

/** Unlike a rename, both fail where the name is taken. FAT and some network disks have no links. */
function linkOrCopy(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (!CANNOT_LINK.has(errorCode(error) ?? "")) throw error;
    fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
  }
}

function parsed<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
