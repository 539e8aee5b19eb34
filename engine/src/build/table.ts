import type { Config } from "../bundler/config/config.ts";
import type { LinkedFile } from "../bundler/link/link.ts";
import type { RequestNode } from "../graph/request.ts";
import type { Disk, Sighting } from "../inputs/disk.ts";
import { type Edge, type Inputs, isFromOptions, sourceOf } from "../inputs/inputs.ts";
import type { Diagnostic, Snapshot } from "../model/index.ts";
import type { Store } from "../store/store.ts";

/** Of everything in the cache. A cache of another format is passed over. */
export const CACHE_FORMAT = 1;

/** Everything that the last build read. */
export interface InputTable {
  paths: string[];
  stamps: string[];
  hashes: (string | null)[];
  /** A blob of JSON: for each path, the reads that its stamp vouches for. */
  readsByPath: string;
  /** Reads that no stamp vouches for. Options are left out: they hold if the config's own reads do. */
  volatile: Edge[];
}

/** The cache's first tier, and all that a build with nothing to do loads. There is one for each series. */
export interface Table extends InputTable {
  format: number;
  root: string;
  /** The options that came from the caller, as JSON. */
  overrides: string;
  config?: Config;
  /** The config files that were read by key. */
  configFiles: string[];
  snapshot: Snapshot;
  /** Blobs that hold the graph. */
  segments: string[];
  /** The graph in the history: for each segment its requests, and then the modules. */
  recordedGraph: string[];
  /** Absent if the build failed. */
  result?: { files: LinkedFile[]; warnings: Diagnostic[]; moduleCount: number };
}

export function sightingsIn(table: InputTable | undefined): Map<string, Sighting> {
  const sightings = new Map<string, Sighting>();
  table?.paths.forEach((path, index) =>
    sightings.set(path, { stamp: table.stamps[index] ?? "", hash: table.hashes[index] ?? undefined }),
  );
  return sightings;
}

/** Checks the table against the world. What it finds to hold is not looked at again in this build. */
export class TableCheck {
  readonly touched: number[] = [];
  readonly #table: InputTable;
  readonly #inputs: Inputs;
  #readsByPath: Edge[][] | undefined;

  constructor(table: InputTable, inputs: Inputs) {
    this.#table = table;
    this.#inputs = inputs;
    table.paths.forEach((path, index) => inputs.world.disk.isUntouched(path) || this.touched.push(index));
  }

  holds(): boolean {
    const holds = (read: Edge): boolean => this.#inputs.holds(read);
    return this.touched.every((index) => this.#reads()[index]?.every(holds)) && this.#table.volatile.every(holds);
  }

  /** Spares the graph's check from looking again at what untouched paths vouch for. */
  assumeUntouched(): void {
    const touched = new Set(this.touched);
    this.#reads().forEach((reads, index) => touched.has(index) || this.#inputs.assume(reads));
  }

  #reads(): Edge[][] {
    this.#readsByPath ??= JSON.parse(
      this.#inputs.world.store.findBlob(this.#table.readsByPath)?.toString() ?? "[]",
    ) as Edge[][];
    return this.#readsByPath;
  }
}

export function restamp(paths: string[], disk: Disk): Pick<InputTable, "paths" | "stamps" | "hashes"> {
  const sightings = paths.map((path) => disk.sighting(path));
  return { paths, stamps: sightings.map(({ stamp }) => stamp), hashes: sightings.map(({ hash }) => hash ?? null) };
}

/** `alsoSeen` are files whose text the next build will want to compare, though no request read them. */
export function tabulate(nodes: Iterable<RequestNode>, alsoSeen: string[], disk: Disk, store: Store): InputTable {
  const seen = new Set<string>();
  const byPath = new Map<string, Edge[]>(alsoSeen.map((path) => [path, []]));
  const volatile: Edge[] = [];
  for (const { reads } of nodes) {
    for (const read of reads) {
      if (seen.has(read[0])) continue;
      seen.add(read[0]);
      const source = sourceOf(read[0]);
      if (source === undefined) {
        if (!isFromOptions(read[0])) volatile.push(read);
      } else if (byPath.has(source)) byPath.get(source)?.push(read);
      else byPath.set(source, [read]);
    }
  }
  return {
    ...restamp([...byPath.keys()], disk),
    readsByPath: store.putBlob(JSON.stringify([...byPath.values()])),
    volatile,
  };
}
