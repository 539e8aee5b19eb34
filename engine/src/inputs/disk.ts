import fs from "node:fs";
import type { ContentHashes } from "../model/graph.ts";
import type { Store } from "../store/store.ts";
import type { BuildError } from "../system/diagnostics.ts";
import { errorCode, ifThere } from "../system/files.ts";
import { digest, lfDigest } from "../system/hash.ts";
import { LIMITS } from "../system/limits.ts";
import { spellsOutPassword } from "../system/passwords.ts";
import { toSystemPath } from "../system/paths.ts";
import { linkLoop, tooLargeToRead } from "./refusals.ts";

/** What an earlier build saw at a path. */
export interface Sighting {
  stamp: string;
  /** Of the file's content, if it was read. */
  hash?: string;
  lfHash?: string;
}

export type Sightings = Pick<ReadonlyMap<string, Sighting>, "get">;

/** A file was saved between our look at its stamp and our read of it. The build starts again, and reads it first. */
export class FileMoved extends Error {
  readonly file: string;

  constructor(file: string) {
    super(`${file} changed during the build`);
    this.file = file;
  }
}

export const ABSENT = "";
const LOOP = "loop";
const PLAIN_PATH = /^[^./][^/]*(?:\/[^./][^/]*)*$/;
const TOO_FRESH = "?";
const FINE_CLOCK_STEP_MS = 40;
const COARSE_CLOCK_STEP_MS = 2_500;

/** Time, size and inode. A stamp so fresh that a second save could share it is marked, and vouches for nothing. */
export function stampOf(systemPath: string): string {
  const now = Date.now();
  const stats = ifThere(() => statOrLoop(systemPath));
  if (!stats || stats === LOOP) return stats ?? ABSENT;
  const step = stats.ctimeMs % 1000 === 0 ? COARSE_CLOCK_STEP_MS : FINE_CLOCK_STEP_MS;
  return `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}${now - stats.ctimeMs < step ? TOO_FRESH : ""}`;
}

function statOrLoop(systemPath: string): fs.Stats | typeof LOOP | undefined {
  try {
    return fs.statSync(systemPath, { throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === "ELOOP") return LOOP;
    throw error;
  }
}

export function sizeIn(stamp: string): number {
  return Number(stamp.split(" ")[2] ?? 0);
}

export function isTooFresh(stamp: string): boolean {
  return stamp.endsWith(TOO_FRESH);
}

export function vouches(before: string | undefined, now: string): boolean {
  return before === now && !isTooFresh(now);
}

/** One build's view of the files. Invariant: within a build, a path has one stamp and one content. */
export class Disk {
  readonly root: string;
  readonly before: Sightings;
  readonly #prefix: string | undefined;
  readonly #store: Store;
  readonly #distrusted: ReadonlySet<string>;
  readonly #stamps = new Map<string, string>();
  readonly #hashes = new Map<string, string>();
  readonly #lfHashes = new Map<string, string | undefined>();
  readonly #contents = new Map<string, Buffer | undefined>();

  constructor(root: string, store: Store, before: Sightings, distrusted: ReadonlySet<string>) {
    this.root = root;
    this.#prefix = /^\/./.test(root) ? `${root}/` : undefined;
    this.before = before;
    this.#store = store;
    this.#distrusted = distrusted;
  }

  systemPath(file: string): string {
    // Resolving a path costs half as much as its stat, and most are plain.
    return this.#prefix !== undefined && PLAIN_PATH.test(file) ? this.#prefix + file : toSystemPath(this.root, file);
  }

  stamp(file: string): string {
    let stamp = this.#stamps.get(file);
    if (stamp === undefined) this.#stamps.set(file, (stamp = stampOf(this.systemPath(file))));
    return stamp;
  }

  /** Whether the stamp alone shows that nothing happened at this path since the last build. */
  isUntouched(file: string): boolean {
    return vouches(this.before.get(file)?.stamp, this.stamp(file)) && !this.#distrusted.has(file);
  }

  /** Why the file will not be read, if it is there and will not. */
  refusal(file: string): BuildError | undefined {
    const stamp = this.stamp(file);
    return stamp === LOOP ? linkLoop(file) : tooLargeToRead(file, sizeIn(stamp));
  }

  /** ABSENT where there is no file. Of a refused file, readers see only the refusal, so that is what is hashed. */
  hash(file: string): string {
    if (!this.#hashes.has(file)) {
      const known = this.isUntouched(file) ? this.before.get(file)?.hash : undefined;
      const refusal = known === undefined ? this.refusal(file) : undefined;
      if (refusal) this.#hashes.set(file, digest(refusal.message));
      else if (known === undefined) this.read(file);
      else this.#hashes.set(file, known);
    }
    return this.#hashes.get(file) ?? ABSENT;
  }

  hashes(file: string): ContentHashes {
    const hash = this.hash(file);
    const lfHash = this.#lfHash(file);
    return lfHash === undefined ? { hash } : { hash, lfHash };
  }

  /** Only for a file whose hash is known. */
  #lfHash(file: string): string | undefined {
    const content = this.#contents.get(file);
    if (!content) return this.#contents.has(file) ? undefined : this.before.get(file)?.lfHash;
    if (!this.#lfHashes.has(file)) this.#lfHashes.set(file, lfDigest(content));
    return this.#lfHashes.get(file);
  }

  /** Throws the file's refusal. */
  read(file: string): Buffer | undefined {
    if (this.#contents.has(file)) return this.#contents.get(file);
    // The stamp comes first: a save after it then shows as a change in the next build.
    const content = this.stamp(file) === ABSENT ? undefined : this.readUnhashed(file);
    const hash = content ? digest(content) : ABSENT;
    // Old text is kept to explain a change, which a file too large to parse has no use for.
    if (content && content.length <= LIMITS.moduleBytes && !spellsOutPassword(file, content))
      this.#store.putBlob(content, hash);
    const assumed = this.isUntouched(file) ? this.before.get(file)?.hash : undefined;
    if (assumed !== undefined && assumed !== hash) throw new FileMoved(file);
    this.#contents.set(file, content);
    this.#hashes.set(file, hash);
    return content;
  }

  /** For a reader that goes by the stamp alone. */
  readUnhashed(file: string): Buffer | undefined {
    const refusal = this.refusal(file);
    if (refusal) throw refusal;
    return ifThere(() => fs.readFileSync(this.systemPath(file)));
  }

  /** The file's content as the last build saw it, if the cache still has that. */
  readBefore(file: string): Buffer | undefined {
    const hash = this.before.get(file)?.hash;
    return hash ? this.#store.findBlob(hash) : undefined;
  }

  sighting(file: string): Sighting {
    const hash = this.#hashes.get(file) ?? (this.isUntouched(file) ? this.before.get(file)?.hash : undefined);
    return { stamp: this.stamp(file), hash, lfHash: hash ? this.#lfHash(file) : undefined };
  }

  /** Files that were saved again with the content that they had. */
  savedUnchanged(): string[] {
    // A new hard link or a change of mode alters the stamp too, and is no save.
    const savedAt = (stamp: string): string => stamp.slice(0, stamp.indexOf(" "));
    return [...this.#contents.keys()].filter((file) => {
      const before = this.before.get(file);
      if (!before?.hash || before.hash !== this.#hashes.get(file)) return false;
      return savedAt(before.stamp) !== savedAt(this.stamp(file));
    });
  }
}
