import { readExported } from "@culprit/engine/history";
import type { RecordSource } from "@culprit/engine/model";
import { URI } from "vscode-uri";

const RECORDS_KEPT = 3;

/** Exported records, each as a history of one build. A file is read when asked for, so a restart loses nothing. */
export class ExportedRecords {
  readonly #read = new Map<string, RecordSource>();

  async source(uri: string): Promise<RecordSource> {
    return this.#read.get(uri) ?? this.readAgain(uri);
  }

  async readAgain(uri: string): Promise<RecordSource> {
    const record = await readExported(URI.parse(uri).with({ scheme: "file" }).fsPath);
    const source: RecordSource = {
      isExported: true,
      records: () => [record],
      detailed(id) {
        if (id !== record.id) throw new Error(`This file holds build ${record.id} alone.`);
        return record;
      },
    };
    this.#read.delete(uri);
    this.#read.set(uri, source);
    for (const old of [...this.#read.keys()].slice(0, -RECORDS_KEPT)) this.#read.delete(old);
    return source;
  }
}
