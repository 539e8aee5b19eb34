import type { PanelAnswer, PanelQuery, RecordSource } from "./queries.ts";

export function answerPanelQuery(source: RecordSource, query: PanelQuery): PanelAnswer {
  const record = source.records().find(({ id }) => id === (query.build ?? id));
  return { view: "overview", overview: record ? { build: record.id } : null };
}
