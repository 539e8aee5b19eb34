import fs from "node:fs";
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { splitRemote } from "../bundler/config/remote.ts";
import type { Run } from "../graph/graph.ts";
import { History } from "../history/history.ts";
import { Disk } from "../inputs/disk.ts";
import { Inputs } from "../inputs/inputs.ts";
import { World } from "../inputs/world.ts";
import { type Json, type JsonObject, valueAt } from "../model/json.ts";
import type { Series } from "../model/record.ts";
import type { BuildSettings } from "../settings.ts";
import { evict } from "../store/eviction.ts";
import { Store } from "../store/store.ts";
import { BuildError } from "../system/diagnostics.ts";
import { ifThere, STATE_FOLDER } from "../system/files.ts";
import { toProjectPath } from "../system/paths.ts";
import { parseSize } from "../system/size.ts";
import { Clock } from "./clock.ts";
import { Paths } from "./paths.ts";
import { Resident } from "./resident.ts";
import type { Sharing } from "./sharing.ts";
import { StoredTables } from "./stored-tables.ts";
import { CACHE_FORMAT, type Table } from "./table.ts";

export function projectRoot({ root = "." }: Pick<BuildSettings, "root">): string {
  const real = ifThere(() => fs.realpathSync.native(root));
  if (real !== undefined && fs.statSync(real).isDirectory()) return real;
  throw new BuildError({ message: `There is no folder ${path.resolve(root)}.`, inOptions: true });
}

export function cacheFolder(settings: Pick<BuildSettings, "root" | "cacheDir">): string {
  return path.resolve(projectRoot(settings), settings.cacheDir ?? path.join(STATE_FOLDER, "cache"));
}

/** The caller closes it. */
export async function openStore(settings: BuildSettings, { onlyLooks = false } = {}): Promise<Store> {
  const { cache = true, signal, onWait } = settings;
  return cache ? Store.open(cacheFolder(settings), { onlyLooks, signal, onWait }) : new Store();
}

/** What an attempt at a build has taught the next attempt. */
export interface Lessons {
  /** Files that were saved during the build. */
  distrusted: Set<string>;
  checkBlobs: boolean;
}

/** One attempt at a build: its settings, its view of the world, and what the last build left. */
export class Session {
  readonly settings: BuildSettings;
  readonly clock: Clock;
  readonly checkBlobs: boolean;
  readonly root: string;
  readonly outDir: string;
  readonly series: Series;
  readonly overrides: JsonObject;
  /** The caller's `cache.remote`, which is not among `overrides`. */
  readonly remoteOverride: Json | undefined;
  readonly store: Store;
  readonly inputs: Inputs;
  /** Undefined when the cache is off. */
  readonly history: History | undefined;
  readonly table: Table | undefined;
  /** The table's paths. Undefined also where the cache has lost them. */
  readonly paths: Paths | undefined;
  readonly foundOtherFormat: boolean;
  readonly resident: Resident;
  /** What `amend` compiled, by request, so that `rebuild` does not do it again. */
  readonly runs = new Map<string, Run>();
  sharing: Sharing | undefined;
  readonly #tables: StoredTables;
  #made: { table: Table; paths: Paths } | undefined;

  constructor(
    settings: BuildSettings,
    store: Store,
    clock = new Clock(),
    resident = new Resident(),
    { distrusted, checkBlobs }: Lessons = { distrusted: new Set(), checkBlobs: false },
  ) {
    const { mode = "production", cache = true, env = process.env } = settings;
    this.settings = settings;
    this.clock = clock;
    this.resident = resident;
    this.checkBlobs = checkBlobs;
    this.root = projectRoot(settings);
    this.outDir = toProjectPath(this.root, settings.outDir ?? "dist");
    const entries = (settings.entries ?? []).map((entry) => toProjectPath(this.root, entry));
    this.series = { tool: "culprit", mode, ...(entries.length > 0 && { target: entries.join(" ") }) };
    const { options, remote } = splitRemote(settings.options ?? {});
    this.remoteOverride = remote;
    this.overrides = { ...options, ...(entries.length > 0 && { entries }) };
    this.history = cache ? new History(this.root) : undefined;
    this.store = store;

    this.#tables = new StoredTables(store, this.series);
    const stored = this.#tables.for(this.root);
    this.foundOtherFormat = stored !== undefined && stored.format !== CACHE_FORMAT;
    this.table = this.foundOtherFormat ? undefined : stored;
    this.paths = resident.paths = this.table && Paths.load(this.table.paths, this.store, resident.paths);
    const disk = new Disk(this.root, this.store, this.paths ?? new Map<string, never>(), distrusted);
    this.inputs = new Inputs(
      new World({ disk, store: this.store, mode, env: { ...env }, signal: settings.signal, isCold: !cache }),
    );
    this.inputs.world.optionsBefore = this.table?.config?.options;
  }

  /** The table that this build has made, or else the last one. */
  get latest(): { table: Table; paths: Paths } | undefined {
    const { table, paths } = this;
    return this.#made ?? (table && paths && { table, paths });
  }

  putTable(parts: Omit<Table, "paths" | "cacheFolder">, paths: Paths): void {
    this.#made = { table: { ...parts, paths: paths.packed, cacheFolder: cacheFolder(this.settings) }, paths };
    this.resident.paths = paths;
  }

  /** Ctrl-C also ends esbuild and whatever plugins started, and the failure may reach us before the signal does. */
  async throwIfInterrupted(): Promise<void> {
    // Between two turns, Node has looked for signals.
    await nextTurn();
    await nextTurn();
    this.settings.signal?.throwIfAborted();
  }

  /** Ends an attempt that was cancelled, or that has missed values because the cache failed under it. */
  throwIfVoid(): void {
    this.settings.signal?.throwIfAborted();
    if (this.store.hasFailed) throw new Error("The cache failed during the build.");
  }

  /** Throws where the disk refuses it. */
  saveResults(): void {
    for (const file of this.latest?.table.config?.remote?.passwordIn ?? [])
      this.store.withdrawBlob(this.inputs.world.disk.sighting(file).hash ?? "");
    this.store.commit();
  }

  /** Makes this the build that the next one is compared with. Throws where the disk refuses it. */
  saveTable(): void {
    if (!this.#made) return;
    this.#tables.put(this.#made.table);
    this.store.commit();
  }

  /** Throws where the disk refuses it. */
  async keepCacheWithinSize(): Promise<void> {
    const { store } = this;
    const table = this.#made?.table;
    const maxSize = valueAt(table?.config?.options, ["cache", "maxSize"]);
    if (!table || typeof maxSize !== "string") return;
    await evict(store, parseSize(maxSize), {
      tables: () => this.#tables.inUse(),
      lastTable: () => JSON.stringify(table),
      graph: [...table.segments, table.paths.rows, table.paths.reads],
    });
  }
}
