import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Graph, Rerun, Snapshot, DetailedRecord } from "../model/graph.ts";
import { type BuildRecord, isSameSeries, RECORD_FORMAT, type Series } from "../model/record.ts";
import {
  ensureStateFolder,
  errorCode,
  ifThere,
  STATE_FOLDER,
  temporaryNameFor,
  writeAtomically,
} from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { joinAsWritten } from "../system/paths.ts";
import { QuestionError } from "../system/question-error.ts";
import { GraphReader } from "./graph-reader.ts";

/** Where a record's details lie: hashes of objects, which builds share for as long as they do not change. */
export interface DetailHashes {
  graph: string[];
  reruns: string;
  snapshot: string;
}

interface StoredRecord {
  format: number;
  record: BuildRecord;
  details: DetailHashes;
}

/** A build that cannot be read. The message says which, and what to do. */
export class HistoryError extends QuestionError {}

/** A project's builds on disk: `builds/ID.json` for each, and their details under `objects/`. */
export class History {
  readonly folder: string;
  readonly #root: string;
  readonly #graphs = new GraphReader((hash) => this.#object<Graph>(hash));

  constructor(root: string) {
    this.#root = root;
    this.folder = path.join(root, STATE_FOLDER, "history");
  }

  /** Oldest first. */
  ids(): number[] {
    const names = ifThere(() => fs.readdirSync(path.join(this.folder, "builds"))) ?? [];
    return names
      .filter((name) => /^\d+\.json$/.test(name))
      .map((name) => Number.parseInt(name, 10))
      .sort((a, b) => a - b);
  }

  /** The last build by name: were it unreadable, an older one would answer another question. */
  lastId(): number {
    const last = this.ids().at(-1);
    if (last === undefined)
      throw new HistoryError(
        `No build is recorded in ${this.#root}. Run "culprit build" first, or "culprit run" with your own build.`,
      );
    return last;
  }

  read(id: number): BuildRecord {
    return this.#stored(id).record;
  }

  readDetailed(id: number): DetailedRecord {
    const { record, details } = this.#stored(id);
    try {
      return {
        ...record,
        graph: this.#graphs.read(details.graph),
        reruns: this.#object<Rerun[]>(details.reruns),
        snapshot: this.#object<Snapshot>(details.snapshot),
      };
    } catch {
      throw new HistoryError(
        `The details of build ${id} in ${this.folder} are damaged. Build again to record new ones.`,
      );
    }
  }

  /** Reads, in small steps, most of what `readDetailed` will need. */
  loadAhead(id: number): Generator<void> {
    return this.#graphs.load(this.#stored(id).details.graph);
  }

  /** Newest first. A record that cannot be read costs that record alone. */
  *newestFirst(): Generator<BuildRecord> {
    for (const id of this.ids().reverse()) {
      try {
        yield this.read(id);
      } catch (error) {
        if (!(error instanceof HistoryError)) throw error;
      }
    }
  }

  latest(series?: Series): BuildRecord | undefined {
    for (const record of this.newestFirst()) if (!series || isSameSeries(record, series)) return record;
    return undefined;
  }

  /** Stores a part of a record's details, and gives its hash. */
  putObject(value: Graph | Rerun[] | Snapshot): string {
    const text = JSON.stringify(value);
    const hash = digest(text);
    if (!this.hasObject(hash)) writeAtomically(this.#objectFile(hash), gzipSync(text, { level: 1 }));
    return hash;
  }

  /** A part of a graph, unless it is damaged or gone. */
  findGraph(hash: string): Graph | undefined {
    try {
      return this.#object<Graph>(hash);
    } catch {
      return undefined;
    }
  }

  hasObject(hash: string): boolean {
    return fs.existsSync(this.#objectFile(hash));
  }

  /** Gives the record the next free id, also when other builds finish at the same moment. */
  append(record: BuildRecord, details: DetailHashes): BuildRecord {
    ensureStateFolder(this.#root);
    fs.mkdirSync(path.join(this.folder, "builds"), { recursive: true });
    for (let id = (this.ids().at(-1) ?? 0) + 1; ; id++) {
      const stored: StoredRecord = { format: RECORD_FORMAT, record: { ...record, id }, details };
      const temporary = temporaryNameFor(this.#recordFile(id));
      try {
        fs.writeFileSync(temporary, JSON.stringify(stored));
        // Unlike a rename, a link fails where the name is taken.
        fs.linkSync(temporary, this.#recordFile(id));
        return stored.record;
      } catch (error) {
        if (errorCode(error) !== "EEXIST") throw error;
      } finally {
        fs.rmSync(temporary, { force: true });
      }
    }
  }

  #stored(id: number): StoredRecord {
    const file = this.#recordFile(id);
    const text = ifThere(() => fs.readFileSync(file, "utf8"));
    if (text === undefined) throw new HistoryError(`There is no build ${id} in ${this.folder}.`);
    const stored = parseOrUndefined(text);
    if ((stored?.format ?? 0) > RECORD_FORMAT) {
      throw new HistoryError(
        `${file} has format ${stored?.format}, and this Culprit reads ${RECORD_FORMAT}. Upgrade it.`,
      );
    }
    if (!stored?.record?.causes || !stored.details)
      throw new HistoryError(`${file} is damaged. The other builds are whole.`);
    return stored as StoredRecord;
  }

  #object<Value>(hash: string): Value {
    return JSON.parse(gunzipSync(fs.readFileSync(this.#objectFile(hash))).toString()) as Value;
  }

  #recordFile(id: number): string {
    return path.join(this.folder, "builds", `${id}.json`);
  }

  #objectFile(hash: string): string {
    return joinAsWritten(this.folder, "objects", `${hash}.json.gz`);
  }
}

function parseOrUndefined(text: string): Partial<StoredRecord> | undefined {
  try {
    return JSON.parse(text) as Partial<StoredRecord>;
  } catch {
    return undefined;
  }
}
