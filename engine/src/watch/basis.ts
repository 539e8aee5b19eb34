import fs from "node:fs";
import { Clock } from "../build/clock.ts";
import { Session } from "../build/session.ts";
import type { Table } from "../build/table.ts";
import { stampOf, vouches } from "../inputs/disk.ts";
import { deadlineOf } from "../inputs/expiry.ts";
import { describeInput, type Edge } from "../inputs/inputs.ts";
import type { BuildRecord, Change } from "../model/index.ts";
import type { BuildSettings } from "../settings.ts";
import { STATE_FOLDER } from "../system/files.ts";
import { toSystemPath } from "../system/paths.ts";

/** A result with a shorter time to live would otherwise keep the watcher building without a pause. */
const SHORTEST_LIFE_MS = 1_000;

/** All that one build read, which can be compared with the world long after the build. */
export class Basis {
  readonly root: string;
  readonly outDir: string;
  readonly table: Table;
  /** For each of the table's paths, the reads that its stamp vouches for. */
  readonly readsByPath: Edge[][];
  /** The cache's file, if this build left one. */
  readonly cacheFile: string | undefined;
  /** When the first result expires. Infinity if none does. */
  readonly expiresAt: number;
  /** Stamps of the files that kept the output from being written. */
  readonly obstacles = new Map<string, string>();
  readonly #settings: BuildSettings;
  #outputs = new Set<string>();

  /** Of a finished build, whose store is still open. */
  constructor(session: Session) {
    const table = session.latestTable;
    if (!table) throw new Error("The build left no table of its inputs.");
    this.root = session.root;
    this.outDir = session.outDir;
    this.table = table;
    this.readsByPath = JSON.parse(session.store.findBlob(table.readsByPath)?.toString() ?? "[]") as Edge[][];
    this.cacheFile = session.store.file;
    const deadline = table.volatile.reduce((first, [id]) => Math.min(first, deadlineOf(id) ?? Infinity), Infinity);
    this.expiresAt = Math.max(deadline, Date.now() + SHORTEST_LIFE_MS);
    this.#settings = session.settings;
  }

  noteOutcome({ outputs, errors = [] }: BuildRecord): void {
    this.#outputs = new Set(outputs.map(({ file }) => file));
    this.table.paths.forEach((file, index) => {
      // An output of the build before, which this one read and then removed.
      const wasRead = file.startsWith(`${this.outDir}/`) && Boolean(this.table.hashes[index]);
      if (wasRead && !fs.existsSync(toSystemPath(this.root, file))) this.#outputs.add(file);
    });
    for (const { file } of this.table.result ? errors : []) {
      if (file !== undefined) this.obstacles.set(file, savedAt(stampOf(toSystemPath(this.root, file))));
    }
  }

  /** A line for each input that is not as the build saw it. The lines differ for as long as files keep changing. */
  async differences({ expiries = true } = {}): Promise<string[]> {
    if (this.cacheFile !== undefined && !fs.existsSync(this.cacheFile)) return ["cache"];
    const session = new Session(this.#settings, new Clock(), { distrusted: new Set(), checkBlobs: false });
    try {
      return [...this.#differencesIn(session, expiries && Date.now() >= this.expiresAt)];
    } finally {
      await session.store.close();
    }
  }

  *#differencesIn({ inputs }: Session, expiries: boolean): Generator<string> {
    const { paths, stamps, hashes, volatile, config } = this.table;
    const { disk } = inputs.world;
    inputs.world.options = config?.options ?? {};
    const differs = (read: Edge): boolean =>
      !inputs.holds(read) && inputs.changesSince(read).some((change) => !this.#isOurDoing(change));

    for (const [index, file] of paths.entries()) {
      const [before = "", now, hash] = [stamps[index], disk.stamp(file), hashes[index] ?? undefined];
      if (vouches(before, now) || this.#isOurs(file)) continue;
      // A save of a file that was read is worth a record even if it rebuilds nothing: the record says why not.
      const isSaved = hash !== undefined && (hash !== disk.hash(file) || (hash && savedAt(before) !== savedAt(now)));
      if (isSaved || this.readsByPath[index]?.some(differs)) yield `${file} ${savedAt(now)}`;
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
