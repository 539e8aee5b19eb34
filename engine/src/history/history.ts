import fs from "node:fs";
import path from "node:path";
import type { DetailedRecord, Graph, Rerun, Snapshot } from "../model/graph.ts";
import { type BuildRecord, isSameSeries, RECORD_FORMAT, type Series } from "../model/record.ts";
import { ensureStateFolder, errorCode, ifThere, STATE_FOLDER } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { checksummed } from "../system/checksummed.ts";
import { HistoryError, newerFormat, orFault } from "./errors.ts";
import { GraphReader } from "./graph-reader.ts";
import { type HistoryLimits, onDisk } from "./limits.ts";
import { Objects } from "./objects.ts";
import { type Arrival, prune } from "./prune.ts";
import { type DetailHashes, hashesIn, Records, type StoredRecord } from "./records.ts";

export { HistoryError };

/** The history's format is the name of an empty file, which no damage to its content can change. */
const FORMAT_MARK = /^format-(\d+)$/;
const OUR_MARK = `format-${RECORD_FORMAT}`;
const UNLIMITED: HistoryLimits = { maxBuilds: Infinity, maxBytes: Infinity };

/** The build that a new one of its series is explained against. */
export interface Previous {
  id: number | null;
  /** The last of the series that can be read. Its id is another where the previous build's own record cannot. */
  record: BuildRecord | undefined;
  /** No record that cannot be read has come since `record`. */
  isDirect: boolean;
}

/**
 * A project's builds on disk: `builds/ID.json` for each, and their details under `objects/`.
 * Invariant: nothing is written to a history of a newer format. To a build it looks empty; a question is refused.
 */
export class History {
  readonly folder: string;
  readonly #root: string;
  readonly #records: Records;
  readonly #objects: Objects;
  readonly #graphs = new GraphReader((hash) => this.#objects.read<Graph>(hash));
  /** What was put for the record to come, and the room that it took. */
  #pending = { texts: new Map<string, string>(), bytes: 0 };
  /** The room used after the newest build that has been read. */
  #tally = { id: 0, bytes: Infinity };
  #isClosed: boolean | undefined;

  constructor(root: string) {
    this.#root = root;
    this.folder = path.join(root, STATE_FOLDER, "history");
    this.#records = new Records(path.join(this.folder, "builds"));
    this.#objects = new Objects(path.join(this.folder, "objects"));
  }

  /** Throws where the whole history is of a newer format. */
  refuseNewer(): void {
    const refusal = this.#newerFormat();
    if (refusal) throw refusal;
  }

  /** Oldest first. */
  ids(): number[] {
    this.refuseNewer();
    return this.#records.ids();
  }

  /** The last build by name: were it unreadable, an older one would answer another question. */
  lastId(): number {
    const last = this.ids().at(-1);
    if (last !== undefined) return last;
    const message = `No build is recorded in ${this.#root}. Run "culprit build" first, or "culprit run" with your own build.`;
    throw new HistoryError(message, "missing", this.folder);
  }

  read(id: number): BuildRecord {
    this.refuseNewer();
    return this.#stored(id).record;
  }

  readDetailed(id: number): DetailedRecord {
    this.refuseNewer();
    const { record, details } = this.#stored(id);
    const detailed = orFault(() => ({
      ...record,
      graph: this.#graphs.read(details.graph),
      reruns: this.#objects.read<Rerun[]>(details.reruns),
      snapshot: this.#objects.read<Snapshot>(details.snapshot),
    }));
    if (!(detailed instanceof HistoryError)) return detailed;
    // Says that the build is gone, if it was pruned meanwhile.
    this.#stored(id);
    const message = `The details of build ${id} cannot be read: ${detailed.message} Build again to record new ones.`;
    throw new HistoryError(message, detailed.fault, detailed.file);
  }

  /** Reads, in small steps, most of what `readDetailed` will need. It leaves any fault for that to report. */
  *loadAhead(id: number): Generator<void> {
    try {
      yield* this.#graphs.load(this.#stored(id).details.graph);
    } catch (error) {
      if (!(error instanceof HistoryError)) throw error;
    }
  }

  /** Newest first. A record that cannot be read costs that record alone. */
  *newestFirst(onUnreadable?: (id: number, fault: HistoryError) => void): Generator<BuildRecord> {
    if (this.#newerFormat()) return;
    for (const id of this.#records.ids().reverse()) {
      const stored = orFault(() => this.#stored(id));
      if (!(stored instanceof HistoryError)) yield stored.record;
      else if (stored.fault !== "missing") onUnreadable?.(id, stored);
    }
  }

  latest(series?: Series): BuildRecord | undefined {
    for (const record of this.newestFirst()) if (!series || isSameSeries(record, series)) return record;
    return undefined;
  }

  /**
   * A record that cannot be read may be of any series. It is taken for the previous one only where the new build
   * started from a `graph`, and the last readable record of the series does not have that one.
   */
  previous(series: Series, graph?: string[]): Previous {
    let unreadable: number | undefined;
    let last: BuildRecord | undefined;
    for (const record of this.newestFirst((id) => (unreadable ??= id))) {
      if (!isSameSeries(record, series)) continue;
      last = record;
      break;
    }
    const known = { id: last?.id ?? null, record: last, isDirect: unreadable === undefined };
    if (unreadable === undefined || !graph) return known;
    const hasGraph = orFault(() => last && this.#stored(last.id).details.graph.join() === graph.join());
    return hasGraph === true ? known : { ...known, id: unreadable };
  }

  /** Stores a part of a record's details, and gives its hash. */
  putObject(value: Graph | Rerun[] | Snapshot): string {
    const text = JSON.stringify(value);
    const hash = digest(text);
    if (this.#closed()) return hash;
    this.#pending.bytes += this.#objects.put(hash, text);
    this.#pending.texts.set(hash, text);
    return hash;
  }

  /** A part of a graph, unless it is damaged or gone. */
  findGraph(hash: string): Graph | undefined {
    const graph = orFault(() => this.#objects.read<Graph>(hash));
    return graph instanceof HistoryError ? undefined : graph;
  }

  findSnapshot(id: number): Snapshot | undefined {
    const snapshot = orFault(() => this.#objects.read<Snapshot>(this.#stored(id).details.snapshot));
    return snapshot instanceof HistoryError ? undefined : snapshot;
  }

  savedTo(id: number): string | undefined {
    const stored = orFault(() => this.#stored(id));
    return stored instanceof HistoryError ? undefined : stored.details.savedTo;
  }

  /** Whether a new record may refer to it without putting it. */
  hasObject(hash: string): boolean {
    return this.#closed() || this.#objects.has(hash);
  }

  /** Gives the record the next free id, also when other builds finish at the same moment. Old builds make room for it. */
  append(record: BuildRecord, details: DetailHashes, limits = UNLIMITED): BuildRecord {
    const names = this.#names();
    const refusal = this.#newerFormat(names);
    if (refusal) {
      const warning = { message: `This build was not recorded. ${refusal.message}` };
      return { ...record, id: 0, warnings: [...record.warnings, warning] };
    }
    ensureStateFolder(this.#root);
    fs.mkdirSync(this.#records.folder, { recursive: true });
    if (!names.includes(OUR_MARK)) fs.writeFileSync(path.join(this.folder, OUR_MARK), "", { flag: "a" });

    const { texts, bytes: added } = this.#pending;
    this.#pending = { texts: new Map(), bytes: 0 };
    let measured: { after: number; bytes: number } | undefined;
    for (;;) {
      const ids = this.#records.ids();
      const last = ids.at(-1) ?? 0;
      const usedBytes = measured?.after === last ? measured.bytes : this.#usedAfter(last) + added;
      const stored: StoredRecord = { format: RECORD_FORMAT, record: { ...record, id: last + 1 }, details, usedBytes };
      const text = checksummed(stored);
      const bytes = onDisk(Buffer.byteLength(text));
      if (measured?.after !== last && (ids.length >= limits.maxBuilds || usedBytes + bytes >= limits.maxBytes)) {
        const arrival = { series: record, hashes: hashesIn(details), bytes };
        measured = { after: last, bytes: this.#prune(limits, arrival) };
      } else if (this.#records.create(last + 1, text)) {
        // Another build's pruning may have taken them, while no record named them.
        for (const [hash, object] of texts) this.#objects.put(hash, object);
        return stored.record;
      }
    }
  }

  #prune(limits: HistoryLimits, arrival: Arrival): number {
    try {
      return prune(this.#records, this.#objects, limits, arrival);
    } catch (error) {
      // A file that cannot be deleted must not cost this build its record. The next build tries again.
      if (errorCode(error) === undefined) throw error;
      return Number.MAX_SAFE_INTEGER;
    }
  }

  /** Infinite where it is not known, so that the history is measured. */
  #usedAfter(id: number): number {
    if (this.#tally.id !== id) orFault(() => this.#stored(id));
    return this.#tally.id === id ? this.#tally.bytes : Infinity;
  }

  #stored(id: number): StoredRecord {
    const stored = this.#records.read(id);
    if (id >= this.#tally.id) this.#tally = { id, bytes: stored.usedBytes + stored.bytes };
    return stored;
  }

  #names(): string[] {
    return ifThere(() => fs.readdirSync(this.folder)) ?? [];
  }

  #newerFormat(names = this.#names()): HistoryError | undefined {
    const format = Math.max(...names.map((name) => Number(FORMAT_MARK.exec(name)?.[1] ?? 0)));
    return format > RECORD_FORMAT ? newerFormat(this.folder, format) : undefined;
  }

  /** Looked up once, since a build asks about hundreds of objects. */
  #closed(): boolean {
    return (this.#isClosed ??= this.#newerFormat() !== undefined);
  }
}
