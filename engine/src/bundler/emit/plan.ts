import fs from "node:fs";
import path from "node:path";
import { isTooFresh, stampOf, vouches } from "../../inputs/disk.ts";
import { groupBy } from "../../model/lists.ts";
import { ifThere } from "../../system/files.ts";
import { digest } from "../../system/hash.ts";
import type { Listed } from "../../system/own-outputs.ts";
import { isInside } from "../../system/paths.ts";
import { isOtherSpelling, realPathOf } from "../../system/real-paths.ts";
import type { LinkedFile } from "../link/link.ts";

export type Written = LinkedFile & Listed;

/** What to do to an output folder. All of it is decided before anything is touched. */
export interface Plan {
  /** The folder's next list. `writes`, `altered` and `refused` are parts of it. */
  list: Written[];
  writes: Written[];
  /** Among the writes: we made the file, and something else has changed it since. */
  altered: Written[];
  /** Something that is not ours lies in their place. */
  refused: Written[];
  /** Paths of ours that are no longer wanted, and hold nothing or what we put there. */
  removals: string[];
  /** Among the removals: those that must go before the writes. */
  inTheWay: string[];
}

/** `isInput` tells whether the build read the file at a path of the folder. */
export function planFor(
  folder: string,
  files: LinkedFile[],
  before: Written[],
  isInput: (file: string) => boolean,
): Plan {
  const lines = groupBy(before, (line) => line.path);
  const oursAt = (file: string): Written[] => lines.get(file)?.filter((line) => !line.isForeign) ?? [];
  const wanted = new Set(files.map((file) => file.path));
  const removals = [...lines.keys()].filter((file) => {
    if (wanted.has(file) || oursAt(file).length === 0) return false;
    const place = new Place(folder, file);
    return !place.entry || place.holdsOneOf(oursAt(file));
  });

  const plan: Plan = { list: [], writes: [], altered: [], refused: [], removals, inTheWay: [] };
  const found: Written[] = [];
  for (const file of files) {
    const place = new Place(folder, file.path);
    const line: Written = { ...file, stamp: place.stamp };
    const last = lines.get(file.path)?.find((each) => !each.claimedVia);
    plan.list.push(line);
    if (last?.content === file.content && place.stamp && vouches(last.stamp, place.stamp)) {
      if (last.isForeign) line.isForeign = true;
      continue;
    }
    const ours = oursAt(file.path);
    const blocking = removals.filter((old) => isInTheWay(old, place));
    plan.inTheWay.push(...blocking);
    if (!place.entry || blocking.length > 0) plan.writes.push(line);
    else if (place.holdsOneOf(ours)) {
      if (ours.every(({ content }) => content !== file.content) || place.hash !== file.content) plan.writes.push(line);
    } else if (place.hash === file.content) {
      if (!lines.has(file.path) && place.entry.isFile()) found.push(line);
      line.isForeign = true;
    } else if (last && !last.isForeign && place.isPlainFile && !isInput(file.path)) {
      plan.writes.push(line);
      plan.altered.push(line);
    } else plan.refused.push(line);
  }
  // Only a build of ours leaves every one of these files, byte for byte. Its list has been deleted since.
  if (found.length === files.length) for (const line of found) if (!isInput(line.path)) delete line.isForeign;
  return plan;
}

/** What lies at a path of the output folder, looked at no further than is needed. */
class Place {
  readonly folder: string;
  readonly path: string;
  readonly stamp: string;
  readonly #systemPath: string;
  #entry: { stats: fs.Stats | undefined } | undefined;
  #hash: string | undefined;

  constructor(folder: string, file: string) {
    this.folder = folder;
    this.path = file;
    this.#systemPath = path.join(folder, file);
    this.stamp = stampOf(this.#systemPath);
  }

  get entry(): fs.Stats | undefined {
    return (this.#entry ??= { stats: ifThere(() => fs.lstatSync(this.#systemPath, { throwIfNoEntry: false })) }).stats;
  }

  /** Only of a plain file, or a link to one: reading a pipe would never end. */
  get hash(): string | undefined {
    const read = (): string | undefined =>
      fs.statSync(this.#systemPath).isFile() ? digest(fs.readFileSync(this.#systemPath)) : undefined;
    return (this.#hash ??= ifThere(read));
  }

  /** Not a link, nor reached through one that leads out of the folder. */
  get isPlainFile(): boolean {
    return this.entry?.isFile() === true && isInside(this.folder, realPathOf(this.#systemPath));
  }

  holdsOneOf(lines: Written[]): boolean {
    if (!this.entry?.isFile()) return false;
    return (
      lines.some(({ stamp }) => stamp && isSameStamp(stamp, this.stamp)) ||
      lines.some(({ content }) => content === this.hash)
    );
  }
}

/** A file has become a folder, or a folder a file; or on a case-blind disk, only the case of its name has changed. */
function isInTheWay(old: string, wanted: Place): boolean {
  if (wanted.path.startsWith(`${old}/`)) return true;
  if (old.startsWith(`${wanted.path}/`)) return wanted.entry?.isDirectory() === true;
  const at = (file: string): string => path.join(wanted.folder, file);
  return old.length === wanted.path.length && isOtherSpelling(at(old), at(wanted.path));
}

/** However fresh: a file with the inode, size and times of one that we wrote is that file. */
function isSameStamp(one: string, other: string): boolean {
  const unmarked = (stamp: string): string => (isTooFresh(stamp) ? stamp.slice(0, -1) : stamp);
  return unmarked(one) === unmarked(other);
}
