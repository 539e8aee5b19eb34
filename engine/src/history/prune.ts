import fs from "node:fs";
import path from "node:path";
import { bytesIn, sumOf } from "../model/lists.ts";
import type { BuildRecord, Series } from "../model/record.ts";
import { ifThere, temporaryNameFor } from "../system/files.ts";
import { HistoryError, orFault } from "./errors.ts";
import { FOLDERS_BYTES, type HistoryLimits, onDisk } from "./limits.ts";
import { OBJECT_NAME, type Objects } from "./objects.ts";
import { hashesIn, type Records } from "./records.ts";

/** Pruning reads every record, so it makes room for many builds at once. */
const SHARE_LEFT = 0.8;
/** A file that no record names is a killed build's, or else that of one which is still running. */
const ABANDONED_AFTER_MS = 600_000;
const TEMPORARY_NAME = /^\.[0-9a-f-]+\.tmp$/;

/** The record that room is made for. */
export interface Arrival {
  series: Series;
  hashes: string[];
  bytes: number;
}

interface Entry {
  id: number;
  bytes: number;
  hashes: string[];
  record?: BuildRecord;
  /** It is of a newer format, or closed to us. It stays, and so does every object that it may need. */
  isForeign?: boolean;
}

/**
 * Deletes old builds, and the objects that only they refer to, until the arrival fits. Gives the room that is then used.
 * Invariant: a record goes whole or stays whole, and each series keeps an unbroken run of its newest builds.
 */
export function prune(records: Records, objects: Objects, limits: HistoryLimits, arrival: Arrival): number {
  for (const folder of [records.folder, objects.folder]) removeTemporaries(folder);
  const entries = records.ids().flatMap((id) => entryOf(records, id) ?? []);
  const users = new Map<string, number>();
  for (const { hashes } of [...entries, arrival]) for (const hash of hashes) count(users, hash, 1);

  const sizes = new Map<string, number>();
  const unused: string[] = [];
  const mayHaveOtherUsers = entries.some(({ isForeign }) => isForeign);
  for (const { name, stat } of filesIn(objects.folder)) {
    const hash = OBJECT_NAME.exec(name)?.[1];
    if (hash === undefined) continue;
    if (!users.has(hash) && !mayHaveOtherUsers && isAbandoned(stat)) unused.push(hash);
    else sizes.set(hash, onDisk(stat.size));
  }

  let builds = entries.length + 1;
  let bytes = FOLDERS_BYTES + sumOf([...sizes.values()], Number) + bytesIn(entries);
  const isOver = (share: number): boolean =>
    builds > Math.ceil(limits.maxBuilds * share) || bytes + arrival.bytes > limits.maxBytes * share;
  const drop = ({ id, bytes: own, hashes }: Entry): void => {
    fs.rmSync(records.fileOf(id), { force: true });
    builds--;
    bytes -= own;
    for (const hash of hashes) {
      if (count(users, hash, -1) > 0 || !sizes.has(hash)) continue;
      bytes -= sizes.get(hash) ?? 0;
      unused.push(hash);
    }
  };
  const claimed = records.claimed();
  const dropDownTo = (share: number, candidates: Entry[]): void => {
    if (isOver(1)) for (const entry of candidates) if (isOver(share) && !claimed.has(entry.id)) drop(entry);
  };
  const { superseded, sinceLastPass, lastOfSeries } = byWorth(entries, arrival.series);
  dropDownTo(SHARE_LEFT, superseded);
  dropDownTo(SHARE_LEFT, sinceLastPass);
  dropDownTo(1, lastOfSeries);

  removeObjects(records, objects, unused, entries.at(-1)?.id ?? 0);
  return bytes;
}

function entryOf(records: Records, id: number): Entry | undefined {
  const stored = orFault(() => records.read(id));
  if (!(stored instanceof HistoryError)) {
    return { id, bytes: stored.bytes, hashes: hashesIn(stored.details), record: stored.record };
  }
  if (stored.fault === "missing") return undefined;
  // Whatever looks like a hash may be one. Keeping too much is harmless.
  const text = stored.fault === "unreadable" ? "" : (ifThere(() => fs.readFileSync(stored.file, "latin1")) ?? "");
  const hashes = text.match(/\b[0-9a-f]{32}\b/g) ?? [];
  return { id, bytes: onDisk(text.length), hashes, isForeign: stored.fault !== "damaged" };
}

/**
 * The next build of a series is explained against its last one, and its downloads against the last that passed, so
 * those go late. The arrival's forerunner never goes, nor does the newest record, from which ids count on.
 */
function byWorth(entries: Entry[], arriving: Series): Record<"superseded" | "sinceLastPass" | "lastOfSeries", Entry[]> {
  const nameOf = ({ tool, mode, target }: Series): string => JSON.stringify([tool, mode, target]);
  const [superseded, sinceLastPass, lastOfSeries]: [Entry[], Entry[], Entry[]] = [[], [], []];
  const hasPassed = new Map<string, boolean>();
  for (const entry of entries.toReversed()) {
    const series = entry.record && nameOf(entry.record);
    const passedLater = series === undefined || hasPassed.get(series);
    if (series !== undefined) hasPassed.set(series, passedLater === true || entry.record?.status === "ok");
    const isForerunner = passedLater === undefined && series === nameOf(arriving);
    if (entry.isForeign || isForerunner || entry === entries.at(-1)) continue;
    (passedLater === undefined ? lastOfSeries : passedLater ? superseded : sinceLastPass).unshift(entry);
  }
  return { superseded, sinceLastPass, lastOfSeries };
}

/**
 * Another build may have found one of these there, and be about to refer to it. So each is moved aside first, and put
 * back if a new record names it. A record that comes later still finds it gone, and `History.append` writes it again.
 */
function removeObjects(records: Records, objects: Objects, hashes: string[], lastSeen: number): void {
  const wanted = (): Set<string> =>
    new Set(records.ids().flatMap((id) => (id > lastSeen ? (entryOf(records, id)?.hashes ?? []) : [])));
  const wantedBefore = wanted();
  const moved = hashes
    .filter((hash) => !wantedBefore.has(hash))
    .map((hash) => {
      const aside = temporaryNameFor(objects.fileOf(hash));
      ifThere(() => fs.renameSync(objects.fileOf(hash), aside));
      return { hash, aside };
    });
  const wantedAfter = wanted();
  for (const { hash, aside } of moved) {
    if (wantedAfter.has(hash)) ifThere(() => fs.renameSync(aside, objects.fileOf(hash)));
    else fs.rmSync(aside, { force: true });
  }
}

function removeTemporaries(folder: string): void {
  for (const { name, stat } of filesIn(folder, TEMPORARY_NAME)) {
    if (isAbandoned(stat)) fs.rmSync(path.join(folder, name), { force: true });
  }
}

function filesIn(folder: string, names = /./): { name: string; stat: fs.Stats }[] {
  return (ifThere(() => fs.readdirSync(folder)) ?? []).flatMap((name) => {
    const stat = names.test(name) ? fs.lstatSync(path.join(folder, name), { throwIfNoEntry: false }) : undefined;
    return stat?.isFile() ? [{ name, stat }] : [];
  });
}

function isAbandoned({ ctimeMs }: fs.Stats): boolean {
  return Date.now() - ctimeMs > ABANDONED_AFTER_MS;
}

function count(counts: Map<string, number>, key: string, by: number): number {
  const total = (counts.get(key) ?? 0) + by;
  counts.set(key, total);
  return total;
}
