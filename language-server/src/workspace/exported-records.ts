import path from "node:path";
import { readExported } from "@culprit/engine/history";
import type { NamedRecord } from "@culprit/engine/model";
import { URI } from "vscode-uri";

const RECORDS_KEPT = 3;

/** Exported records, each by its file's name. A file is read when asked for, so a restart loses nothing. */
export class ExportedRecords {
  readonly #read = new Map<string, NamedRecord>();

  async get(uri: string): Promise<NamedRecord> {
    return this.#read.get(uri) ?? this.readAgain(uri);
  }

  async readAgain(uri: string): Promise<NamedRecord> {
    const file = URI.parse(uri).with({ scheme: "file" }).fsPath;
    const named = { name: path.basename(file), record: await readExported(file) };
    this.#read.delete(uri);
    this.#read.set(uri, named);
    for (const old of [...this.#read.keys()].slice(0, -RECORDS_KEPT)) this.#read.delete(old);
    return named;
  }
}
