import fs from "node:fs";

/** Always this long, so that it is written in place: that works on a full disk too. */
const SEAL_BYTES = 512;
const LONGEST_DAMAGE = 100;
/** More than the coarsest clock's step, so that any later write gives the file another time. */
const BACKDATED_MS = 4_000;

/** What was known of a cache file when it had this stamp: that it is sound, or its damage. */
interface Seal {
  stamp: string;
  damage?: string;
}

/** Seals that the disk refused. They spare a watcher from checking a read-only cache at every build. */
const unwritten = new Map<string, Seal>();

const sealOf = (file: string): string => `${file}-seal`;

/** Empty where there is no file. A change of owner or mode leaves it alone. */
export function stampOfCache(file: string): string {
  const stats = fs.existsSync(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  return stats ? `${stats.mtimeMs} ${stats.size} ${stats.ino}` : "";
}

/** Undefined unless the file is as Culprit last left it. Any other file may kill the process that reads it. */
export function readSeal(file: string): Seal | undefined {
  const stamp = stampOfCache(file);
  return [storedSeal(file), unwritten.get(file)].find((seal) => seal?.stamp === stamp);
}

export function sealAsSound(file: string): void {
  try {
    fs.utimesSync(file, new Date(), new Date(Date.now() - BACKDATED_MS));
  } catch {
    // Only its owner may, and only on a disk that takes writes.
  }
  write(file, { stamp: stampOfCache(file) });
}

export function sealAsDamaged(file: string, damage: string): void {
  write(file, { stamp: stampOfCache(file), damage: damage.slice(0, LONGEST_DAMAGE) });
}

export function removeSeal(file: string): void {
  unwritten.delete(file);
  fs.rmSync(sealOf(file), { force: true });
}

function write(file: string, seal: Seal): void {
  unwritten.delete(file);
  try {
    const descriptor = fs.openSync(sealOf(file), fs.constants.O_WRONLY | fs.constants.O_CREAT);
    try {
      fs.writeSync(descriptor, JSON.stringify(seal).padEnd(SEAL_BYTES));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    unwritten.set(file, seal);
  }
}

function storedSeal(file: string): Seal | undefined {
  try {
    return JSON.parse(fs.readFileSync(sealOf(file)).toString("utf8", 0, SEAL_BYTES)) as Seal;
  } catch {
    return undefined;
  }
}
