import path from "node:path";
import { History, HistoryError } from "@culprit/engine/history";
import type { BuildRecord, DetailedRecord, RecordSource } from "@culprit/engine/model";
import { errorMessage, toProjectPath, toSystemPath } from "@culprit/engine/system";
import { URI } from "vscode-uri";
import { FolderWatch } from "./folder-watch.ts";

/** Details hold the whole graph: keep enough for the newest build and two that are compared. */
const DETAILS_KEPT = 3;

export interface ProjectEvents {
  historyChanged(project: Project): void;
  /** Each `topic` is spoken of once. It is the message itself unless given. */
  warn(message: string, topic?: string): void;
}

/** A folder in which builds run, and its history, kept in step with the disk. */
export class Project implements RecordSource {
  readonly uri: string;
  readonly #history: History;
  readonly #events: ProjectEvents;
  readonly #watch: FolderWatch;
  readonly #details = new Map<number, DetailedRecord>();
  /** Newest first. */
  #records: BuildRecord[] = [];

  constructor(
    readonly root: string,
    readonly name: string,
    events: ProjectEvents,
  ) {
    this.uri = URI.file(root).toString();
    this.#history = new History(root);
    this.#events = events;
    this.#watch = new FolderWatch(
      root,
      path.join(this.#history.folder, "builds"),
      () => this.refresh(),
      (error) => events.warn(`Builds of ${name} from a terminal may show late: ${String(error)}`),
    );
  }

  records(): BuildRecord[] {
    return this.#records;
  }

  get latest(): BuildRecord | undefined {
    return this.#records[0];
  }

  detailed(id: number): DetailedRecord {
    const record = this.#details.get(id) ?? this.#history.readDetailed(id);
    this.#details.delete(id);
    this.#details.set(id, record);
    for (const old of [...this.#details.keys()].slice(0, -DETAILS_KEPT)) this.#details.delete(old);
    return record;
  }

  /** Small steps after which `latestDetailed` has little left to do. */
  *loadAhead(): Generator<void> {
    const { id } = this.#records.find(({ status }) => status === "ok") ?? this.latest ?? {};
    if (id !== undefined && !this.#details.has(id)) yield* this.#history.loadAhead(id);
  }

  /** Undefined where the build is gone or damaged. */
  readableDetailed(id: number): DetailedRecord | undefined {
    return this.#readable(() => this.detailed(id));
  }

  /** The newest build that can tell what reads what. A failed one may have stopped before it read anything. */
  latestDetailed(): DetailedRecord | undefined {
    const records = new Set([...this.#records.filter(({ status }) => status === "ok"), ...this.#records]);
    for (const [turn, { id }] of [...records].entries()) {
      const record = this.#readable(() => this.detailed(id), turn > 0);
      if (record) return record;
    }
    return undefined;
  }

  /** Reads the builds that are new on disk, and tells of any change. */
  refresh(): void {
    const before = this.#records;
    try {
      this.#records = this.#recordsOnDisk();
    } catch (error) {
      if (error instanceof HistoryError) this.#records = [];
      this.#events.warn(`The history of ${this.name} cannot be read: ${errorMessage(error)}`);
    }
    if (before.length !== this.#records.length || before[0] !== this.#records[0]) this.#events.historyChanged(this);
  }

  /** The file's path as a record of this project has it. */
  pathOf(uri: string): string {
    return toProjectPath(this.root, URI.parse(uri).fsPath);
  }

  uriOf(file: string): string {
    return URI.file(toSystemPath(this.root, file)).toString();
  }

  close(): void {
    this.#watch.close();
  }

  #recordsOnDisk(): BuildRecord[] {
    const ids = this.#history.ids().reverse();
    const known = new Map(this.#records.map((record) => [record.id, record]));
    // A history that was removed and begun again uses the same ids for other builds.
    const shared = ids.find((id) => known.has(id));
    const isSameHistory =
      shared !== undefined &&
      this.#readable(() => this.#history.read(shared))?.startedAt === known.get(shared)?.startedAt;
    if (!isSameHistory) {
      known.clear();
      this.#details.clear();
    }
    return ids.flatMap((id) => known.get(id) ?? this.#readable(() => this.#history.read(id)) ?? []);
  }

  #readable<Value>(read: () => Value, isQuiet = false): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof HistoryError)) throw error;
      // Old builds are pruned, so one that is gone is no news.
      if (!isQuiet && error.fault !== "missing") this.#events.warn(error.message, `${error.fault} ${error.file}`);
      return undefined;
    }
  }
}
