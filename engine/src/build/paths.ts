import type { Sighting } from "../inputs/disk.ts";
import { fileInput } from "../inputs/file.ts";
import type { Edge } from "../inputs/inputs.ts";
import { inputId } from "../inputs/kind.ts";
import type { Store } from "../store/store.ts";

/** Past this many, the newer sightings are folded into the rows. */
const MOST_NEWER = 256;

/** How the table refers to its paths. A small change adds to `newer`, and leaves the large blobs as they are. */
export interface PackedPaths {
  /** A blob of `Columns`. */
  rows: string;
  /** A blob with a line of JSON for each shared path: the reads that its stamp vouches for. */
  reads: string;
  /** The shared paths come first. Each of the others is a source that only its own compile request reads. */
  sharedCount: number;
  newer: [path: string, sighting: Sighting][];
}

type Columns = [paths: string[], stamps: string[], hashes: (string | null)[], lfHashes: Record<number, string>];

/** The two blobs, parsed no further than is needed. Builds share them for as long as they do not change. */
interface Unpacked {
  readonly columns: Columns;
  readonly indexes: ReadonlyMap<string, number>;
  lines?: string[];
}

/** Each path that the last build read: what was there, and which reads rest on it. */
export class Paths {
  readonly packed: PackedPaths;
  readonly #unpacked: Unpacked;
  readonly #newer: ReadonlyMap<string, Sighting>;

  private constructor(packed: PackedPaths, unpacked: Unpacked) {
    this.packed = packed;
    this.#unpacked = unpacked;
    this.#newer = new Map(packed.newer);
  }

  /** Undefined if the cache has lost them. `known` spares the parsing, where it has the same blobs. */
  static load(packed: PackedPaths, store: Store, known?: Paths): Paths | undefined {
    if (known?.packed.rows === packed.rows && known.packed.reads === packed.reads)
      return store.hasBlob(packed.rows) ? new Paths(packed, known.#unpacked) : undefined;
    const rows = store.findBlob(packed.rows);
    return rows && new Paths(packed, unpack(JSON.parse(rows.toString()) as Columns));
  }

  static save(shared: Map<string, Edge[]>, own: string[], sightingOf: (path: string) => Sighting, store: Store): Paths {
    const columns = columnsOf([...shared.keys(), ...own], sightingOf);
    const lines = [...shared.values()].map((reads) => JSON.stringify(reads));
    const blobs = { rows: store.putBlob(JSON.stringify(columns)), reads: store.putBlob(lines.join("\n")) };
    return new Paths({ ...blobs, sharedCount: shared.size, newer: [] }, { ...unpack(columns), lines });
  }

  /** The same array for as long as no path joins or leaves. */
  get all(): readonly string[] {
    return this.#unpacked.columns[0];
  }

  get shared(): string[] {
    return this.all.slice(0, this.packed.sharedCount);
  }

  get(path: string): Sighting | undefined {
    const { columns, indexes } = this.#unpacked;
    const index = indexes.get(path);
    if (index === undefined) return undefined;
    return (
      this.#newer.get(path) ?? {
        stamp: columns[1][index] ?? "",
        hash: columns[2][index] ?? undefined,
        lfHash: columns[3][index],
      }
    );
  }

  /** Whether the only read at this path is that of the file's content, by the request that compiles it. */
  isOwnSource(path: string): boolean {
    return (this.#unpacked.indexes.get(path) ?? -1) >= this.packed.sharedCount;
  }

  /** The reads that the path's stamp vouches for. Undefined if the cache has lost them. */
  readsOf(path: string, store: Store): Edge[] | undefined {
    if (this.isOwnSource(path)) return [[inputId(fileInput, path), this.get(path)?.hash ?? ""]];
    const line = this.fetchReads(store)?.[this.#unpacked.indexes.get(path) ?? -1];
    return line === undefined ? undefined : (JSON.parse(line) as Edge[]);
  }

  /** After this, `readsOf` works though the store has closed. */
  fetchReads(store: Store): string[] | undefined {
    return (this.#unpacked.lines ??= store.findBlob(this.packed.reads)?.toString().split("\n"));
  }

  /** With new sightings at paths that are still read in the same way. */
  restamped(touched: string[], sightingOf: (path: string) => Sighting, store: Store): Paths {
    const newer = new Map([...this.#newer, ...touched.map((path) => [path, sightingOf(path)] as const)]);
    const paths = new Paths({ ...this.packed, newer: [...newer] }, this.#unpacked);
    if (newer.size <= MOST_NEWER) return paths;
    const columns = columnsOf(this.#unpacked.columns[0], (path) => paths.get(path));
    const rows = store.putBlob(JSON.stringify(columns));
    return new Paths({ ...this.packed, rows, newer: [] }, { ...this.#unpacked, columns });
  }
}

function columnsOf(paths: string[], sightingOf: (path: string) => Sighting | undefined): Columns {
  const sightings = paths.map((path) => sightingOf(path));
  const lfHashes: Columns[3] = {};
  for (const [index, each] of sightings.entries()) if (each?.lfHash) lfHashes[index] = each.lfHash;
  return [paths, sightings.map((each) => each?.stamp ?? ""), sightings.map((each) => each?.hash ?? null), lfHashes];
}

function unpack(columns: Columns): Unpacked {
  const indexes = new Map<string, number>();
  columns[0].forEach((path, index) => indexes.set(path, index));
  return { columns, indexes };
}
