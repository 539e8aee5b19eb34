import fs from "node:fs";
import { Clock } from "../build/clock.ts";
import type { Paths } from "../build/paths.ts";
import type { Resident } from "../build/resident.ts";
import { openStore, Session } from "../build/session.ts";
import type { Table } from "../build/table.ts";
import { sizeIn, stampOf, vouches } from "../inputs/disk.ts";
import { deadlineOf } from "../inputs/expiry.ts";
import { describeInput, type Edge } from "../inputs/inputs.ts";
import type { BuildRecord, Change } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { Store } from "../store/store.ts";
import { STATE_FOLDER } from "../system/files.ts";
import { toSystemPath } from "../system/paths.ts";

/** A result with a shorter time to live would otherwise keep the watcher building without a pause. */
const SHORTEST_LIFE_MS = 1_000;
const NO_STORE = new Store();

/** All that one build read, which can be compared with the world long after the build. */
export class Basis {
  readonly root: string;
  readonly outDir: string;
  readonly table: Table;
  readonly paths: Paths;
  /** The cache's file, if this build left one. */
  readonly cacheFile: string | undefined;
  /** When the first result expires. Infinity if none does. */
  readonly expiresAt: number;
  /** Stamps of the files that kept the output from being written. */
  readonly obstacles = new Map<string, string>();
  readonly #settings: BuildSettings;
  readonly #resident: Resident;
  #outputs = new Set<string>();

  /** Of a finished build, whose store is still open. */
  constructor(session: Session) {
    if (!session.latest) throw new Error("The build left no table of its inputs.");
    const { table, paths } = session.latest;
    this.root = session.root;
    this.outDir = session.outDir;
    this.table = table;
    this.paths = paths;
    paths.fetchReads(session.store);
    this.cacheFile = session.store.file;
    const deadline = table.volatile.reduce((first, [id]) => Math.min(first, deadlineOf(id) ?? Infinity), Infinity);
    this.expiresAt = Math.max(deadline, Date.now() + SHORTEST_LIFE_MS);
    this.#settings = session.settings;
    this.#resident = session.resident;
  }

  /** The reads that a path's stamp vouches for. */
  readsOf(file: string): Edge[] {
    return this.paths.readsOf(file, NO_STORE) ?? [];
  }

  /** Whether a path's stamp shows that it is as the build saw it. */
  isUntouched(file: string): boolean {
    return vouches(this.paths.get(file)?.stamp, stampOf(toSystemPath(this.root, file)));
  }

  /** Tells of the save, if of these paths exactly one file was saved, which is a module's source and is not empty. */
  loneSave(among: string[]): string | undefined {
    const saves = among.flatMap((file) => {
      const seen = this.paths.get(file);
      // Only files have hashes. The build checks the folders.
      if (seen?.hash === undefined) return [];
      const stamp = stampOf(toSystemPath(this.root, file));
      return savedAt(stamp) === savedAt(seen.stamp) ? [] : [{ file, stamp }];
    });
    const [save] = saves;
    if (!save || saves.length > 1 || !this.paths.isOwnSource(save.file) || this.#isOurs(save.file)) return undefined;
    return sizeIn(save.stamp) > 0 ? `${save.file} ${savedAt(save.stamp)}` : undefined;
  }

  noteOutcome({ outputs, errors = [] }: BuildRecord): void {
    this.#outputs = new Set(outputs.map(({ file }) => file));
    const inOutDir = `${this.outDir}/`;
    for (const file of this.paths.all) {
      // An output of the build before, which this one read and then removed.
      const wasRead = file.startsWith(inOutDir) && Boolean(this.paths.get(file)?.hash);
      if (wasRead && !fs.existsSync(toSystemPath(this.root, file))) this.#outputs.add(file);
    }
    for (const { file } of this.table.result ? errors : []) {
      if (file !== undefined) this.obstacles.set(file, savedAt(stampOf(toSystemPath(this.root, file))));
    }
  }

  /**
   * A line for each input that is not as the build saw it. The lines differ for as long as files keep changing.
   * Of the paths, it looks only at those `among`.
   */
  async differences({ expiries = true, among = this.paths.all } = {}): Promise<string[]> {
    if (this.cacheFile !== undefined && !fs.existsSync(this.cacheFile)) return ["cache"];
    const store = await openStore(this.#settings, { onlyLooks: true });
    try {
      const session = new Session(this.#settings, store, new Clock(), this.#resident);
      return [...this.#differencesIn(session, among, expiries && Date.now() >= this.expiresAt)];
    } finally {
      await store.close();
    }
  }

  *#differencesIn({ inputs }: Session, among: readonly string[], expiries: boolean): Generator<string> {
    const { volatile, config } = this.table;
    const { disk } = inputs.world;
    inputs.world.options = config?.options ?? {};
    const differs = (read: Edge): boolean =>
      !inputs.holds(read) && inputs.changesSince(read).some((change) => !this.#isOurDoing(change));

    for (const file of among) {
      const seen = this.paths.get(file);
      if (!seen) continue;
      const [{ stamp: before, hash }, now] = [seen, disk.stamp(file)];
      if (vouches(before, now) || this.#isOurs(file)) continue;
      // A save of a file that was read is worth a record even if it rebuilds nothing: the record says why not.
      const isSaved = hash !== undefined && (hash !== disk.hash(file) || (hash && savedAt(before) !== savedAt(now)));
      if (isSaved || this.readsOf(file).some(differs)) yield `${file} ${savedAt(now)}`;
    }
    for (const read of volatile) {
      const { kind } = describeInput(read[0]);
      if (kind === "uncacheable" || (kind === "expiry" && !expiries)) continue;
      // A tag that the cache does not hold looks new every time.
      if (kind === "tag" && !inputs.changesSince(read).some((change) => change.kind === "tag")) continue;
      if (differs(read)) yield kind === "expiry" ? read[0] : `${read[0]} ${inputs.fingerprint(read[0])}`;
    }
    for (const [file, before] of this.obstacles) if (before !== savedAt(disk.stamp(file))) yield file;
  }

  /** What builds write may match a glob, and must not lead to another build. */
  #isOurDoing(change: Change): boolean {
    if (change.kind !== "file" && change.kind !== "glob") return false;
    const { kind, file } = change;
    // The output folder and its parents come into being with the first output.
    if (change.change === "added" && `${this.outDir}/`.startsWith(`${file}/`)) return true;
    return this.#isOurs(file) || (kind === "glob" && file.startsWith(`${this.outDir}/`));
  }

  #isOurs(file: string): boolean {
    if (`${file}/`.startsWith(`${STATE_FOLDER}/`) || this.#outputs.has(file)) return true;
    return this.cacheFile !== undefined && toSystemPath(this.root, file).startsWith(this.cacheFile);
  }
}

function savedAt(stamp: string): string {
  return stamp.split(" ", 1).join();
}
