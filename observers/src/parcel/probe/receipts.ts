// Which observed build last wrote Parcel's cache. A watcher writes it as it ends, after its last record is made,
// so this is kept apart from the records.
import fs from "node:fs";
import path from "node:path";
import { checksummed, parseChecksummed } from "@culprit/engine/checksummed";
import { MEMORY_FOLDER } from "../../messages.ts";
import { bytesOf } from "./disk.ts";

const KEPT = 50;

type Receipt = [stamp: string, startedAt: string];

const fileIn = (root: string): string => path.join(root, MEMORY_FOLDER, "parcel-receipts.json");

/** Parcel writes a snapshot file for each set of entries and mode, whenever it stores its graph. */
export function stampsOf(cacheDir: string): string[] {
  const names = fs.existsSync(cacheDir) ? fs.readdirSync(cacheDir) : [];
  return names
    .filter((name) => name.startsWith("snapshot-"))
    .map((name) => `${name} ${Math.round(fs.statSync(path.join(cacheDir, name)).mtimeMs)}`);
}

function receiptsIn(root: string): Receipt[] {
  return parseChecksummed<{ receipts: Receipt[] }>(bytesOf(fileIn(root))?.toString() ?? "")?.receipts ?? [];
}

export function buildsThatLeft(root: string, cacheDir: string): string[] {
  const stamps = stampsOf(cacheDir);
  return receiptsIn(root).flatMap(([stamp, startedAt]) => (stamps.includes(stamp) ? startedAt : []));
}

export function addReceipts(root: string, stamps: string[], startedAt: string): void {
  const receipts = [...receiptsIn(root), ...stamps.map((stamp) => [stamp, startedAt])];
  fs.mkdirSync(path.dirname(fileIn(root)), { recursive: true });
  fs.writeFileSync(fileIn(root), checksummed({ receipts: receipts.slice(-KEPT) }));
}
