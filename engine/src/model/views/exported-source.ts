import type { DetailedRecord } from "../graph.ts";
import type { NamedRecord } from "./comparison.ts";
import type { RecordSource } from "./queries.ts";

/** What an offline page holds. */
export interface PageContent {
  shown: NamedRecord;
  other?: NamedRecord;
}

/** The id of the element in which it does. */
export const PAGE_CONTENT_ID = "culprit-records";

/** A history of one build, which comes without its project. */
export function exportedSource(record: DetailedRecord): RecordSource {
  return {
    isExported: true,
    records: () => [record],
    detailed(id) {
      if (id !== record.id) throw new Error(`This file holds build ${record.id} alone.`);
      return record;
    },
  };
}
