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

/** The name that the disk has for an entry, which a case-blind one also finds under others. `stats` are its `lstat`. */
export function nameOnDisk(file: string, stats: fs.Stats): string {
  const name = path.basename(file);
  const otherName = name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
  if (otherName === name) return name;
  if (!caseBlindness.has(stats.dev)) {
    const other = ifThere(() => fs.lstatSync(path.join(path.dirname(file), otherName), { throwIfNoEntry: false }));
    caseBlindness.set(stats.dev, other?.ino === stats.ino);
  }
  if (!caseBlindness.get(stats.dev)) return name;
  const found = path.basename(realPathOf(file));
  return found.toLowerCase() === name.toLowerCase() ? found : name;
}

/** Whether two paths that differ in case alone are one file, as they are on most disks of Windows and macOS. */
export function isOtherSpelling(file: string, other: string): boolean {
  if (file === other || file.toLowerCase() !== other.toLowerCase()) return false;
  const [first, second] = [file, other].map((each) => ifThere(() => fs.lstatSync(each, { bigint: true })));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}
