import type { Config } from "../bundler/config/config.ts";
import type { LinkedFile } from "../bundler/link/link.ts";
import type { RequestNode } from "../graph/request.ts";
import type { Disk } from "../inputs/disk.ts";
import { fileInput } from "../inputs/file.ts";
import { type Edge, type Inputs, isFromOptions, sourceOf } from "../inputs/inputs.ts";
import { inputId } from "../inputs/kind.ts";
import type { Diagnostic, Snapshot } from "../model/index.ts";
import type { Store } from "../store/store.ts";
import { type PackedPaths, Paths } from "./paths.ts";

/** Of everything in the cache. A cache of another format is passed over. */
export const CACHE_FORMAT = 4;

/** The cache's first tier, and all that a build with nothing to do loads. There is one for each series. */
export interface Table {
  format: number;
  root: string;
  /** Where it was written. The cache may have been copied since. */
  cacheFolder: string;
  paths: PackedPaths;
  /** Reads that no stamp vouches for. Options are left out: they hold if the config's own reads do. */
  volatile: Edge[];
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

/** Checks the table against the world. What it finds to hold is not looked at again in this build. */
export class TableCheck {
  readonly touched: string[];
  /** Whether it looked only at the paths of a watcher's lone save. */
  readonly isPartial: boolean;
  readonly #table: Table;
  readonly #paths: Paths;
  readonly #inputs: Inputs;
  readonly #checked: readonly string[];

  /** With `suspects`, it looks only at those and the config files, and so says nothing of the other paths. */
  constructor(table: Table, paths: Paths, inputs: Inputs, suspects?: ReadonlySet<string>) {
    this.isPartial = suspects !== undefined;
    this.#table = table;
    this.#paths = paths;
    this.#inputs = inputs;
    this.#checked = suspects
      ? [...new Set([...suspects, ...table.configFiles])].filter((path) => paths.get(path))
      : paths.all;
    this.touched = this.#checked.filter((path) => !inputs.world.disk.isUntouched(path));
  }

  /** The sources that differ, if only their own compile requests read them. Undefined if anything else differs. */
  editedSources(): string[] | undefined {
    const holds = (read: Edge): boolean => this.#inputs.holds(read);
    const edited: string[] = [];
    for (const path of this.touched) {
      if (this.#paths.readsOf(path, this.#inputs.world.store)?.every(holds)) continue;
      if (!this.#paths.isOwnSource(path)) return undefined;
      edited.push(path);
    }
    return this.#table.volatile.every(holds) ? edited : undefined;
  }

  /** Spares the graph's check from looking again at what untouched paths vouch for. */
  assumeUntouched(): void {
    const touched = new Set(this.touched);
    for (const path of this.#checked)
      if (!touched.has(path)) this.#inputs.assume(this.#paths.readsOf(path, this.#inputs.world.store) ?? []);
  }

  restamped(): Paths {
    const { disk, store } = this.#inputs.world;
    return this.#paths.restamped(this.touched, (path) => disk.sighting(path), store);
  }
}

/**
 * Sorts the reads by the path whose stamp vouches for them. `alsoSeen` are files whose text the next build will want to
 * compare, though no request read them. `compilerOf` gives the id of the request that compiles a file.
 */
export function tabulate(
  nodes: Iterable<RequestNode>,
  alsoSeen: string[],
  compilerOf: (file: string) => string,
  { disk, store }: { disk: Disk; store: Store },
): { paths: Paths; volatile: Edge[] } {
  /** Undefined for a read that several requests made. */
  const soleReaders = new Map<string, string | undefined>();
  const shared = new Map<string, Edge[]>(alsoSeen.map((path) => [path, []]));
  const volatile: Edge[] = [];
  for (const { id, reads } of nodes) {
    for (const read of reads) {
      const isSeen = soleReaders.has(read[0]);
      soleReaders.set(read[0], isSeen ? undefined : id);
      if (isSeen) continue;
      const source = sourceOf(read[0]);
      if (source === undefined) {
        if (!isFromOptions(read[0])) volatile.push(read);
      } else if (shared.has(source)) shared.get(source)?.push(read);
      else shared.set(source, [read]);
    }
  }
  // A manifest's change is told by key, even where it is only a module.
  const isConfig = (path: string): boolean => configs.has(path) || path.endsWith("/package.json");
  const configs = new Set(alsoSeen);
  const own: string[] = [];
  for (const [path, reads] of shared) {
    const isOwn = reads.length === 1 && soleReaders.get(inputId(fileInput, path)) === compilerOf(path);
    if (!isOwn || isConfig(path)) continue;
    own.push(path);
    shared.delete(path);
  }
  return { paths: Paths.save(shared, own, (path) => disk.sighting(path), store), volatile };
}
