// What only the disk can say of a path: where its links lead, and how a case-blind disk spells it.
import fs from "node:fs";
import path from "node:path";
import { ifThere } from "./files.ts";

/** With links followed and names spelled as on disk, as far as the path exists. Two ways to one place give one path. */
export function realPathOf(file: string): string {
  const parent = path.dirname(file);
  try {
    // Only the native one mends the case of names.
    if (fs.existsSync(file)) return fs.realpathSync.native(file);
  } catch {
    // It has just gone, or is closed to us.
  }
  return parent === file ? file : path.join(realPathOf(parent), path.basename(file));
}

/** By device, so that a disk that heeds case is asked once. */
const caseBlindness = new Map<number, boolean>();

/** Where a case-blind disk has found an entry under another spelling than its own: its own. `stats` are its `lstat`. */
export function spellingOnDisk(file: string, stats: fs.Stats): string | undefined {
  if (caseBlindness.get(stats.dev) === false) return undefined;
  const [folder, name] = [path.dirname(file), path.basename(file)];
  const otherName = name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
  // Not by a folder, which may be where another disk is mounted, nor by a name such as `ß`, which has no twin.
  if (!caseBlindness.has(stats.dev) && stats.isFile() && otherName !== name && /^[ -~]+$/.test(name))
    caseBlindness.set(stats.dev, isOtherSpelling(file, path.join(folder, otherName)));
  const own = path.basename(realPathOf(file));
  return own !== name && own.toLowerCase() === name.toLowerCase() ? path.join(folder, own) : undefined;
}

/** Whether two paths that differ in case alone are one file, as they are on most disks of Windows and macOS. */
export function isOtherSpelling(file: string, other: string): boolean {
  if (file === other || file.toLowerCase() !== other.toLowerCase()) return false;
  const [first, second] = [file, other].map((each) => ifThere(() => fs.lstatSync(each, { bigint: true })));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}
