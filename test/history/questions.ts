import fs from "node:fs";
import path from "node:path";
import {
  answerPanelQuery,
  compareBuilds,
  explainKey,
  explainModule,
  exportedSource,
  layOut,
  trendsOf,
} from "@culprit/engine/model";
import { buildMarkdown } from "../../cli/src/reports/markdown.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

export const FORMAT_1 = path.join(CHECKOUT, "test/fixtures/format-1");

export const exportedFixture = () => JSON.parse(fs.readFileSync(path.join(FORMAT_1, "exported.json"), "utf8"));

const FEW = 4;

/** Asks what the panel, the terminal and the reports can of a record, alone and beside another. */
export function askEverything(record, other) {
  const source = { ...exportedSource(record), other: { name: "other", record: other } };
  const ask = (view, more = {}) => answerPanelQuery(source, { view, build: record.id, ...more });
  const folding = { expanded: [], collapsed: [] };
  const { graph } = ask("graph", { folding });
  layOut(graph.nodes, 1200);
  const paths = record.graph.modules.slice(0, FEW).map((module) => module.path);
  const selections = [
    ...graph.nodes.slice(0, 3 * FEW).map(({ id }) => ({ kind: "node", id })),
    ...paths.map((file) => ({ kind: "module", path: file })),
    ...[...record.causes, ...record.ignored].slice(0, FEW).map((subject) => ({ kind: "subject", subject })),
  ];
  for (const view of ["overview", "outputs", "builds", "trends", "comparison"]) ask(view);
  ask("search", { text: "a" });
  ask("graph", { folding, filter: { kind: "rebuilt" } });
  for (const by of ["size", "time"]) ask("treemap", { by, root: "" });
  for (const selection of selections) {
    for (const view of ["details", "graph", "requests"]) ask(view, { selection, folding, search: "" });
  }
  for (const file of paths) explainModule(record, file);
  for (const file of Object.keys(record.snapshot.files).slice(0, FEW)) explainKey(record, [other], file, ["version"]);
  compareBuilds(record, other);
  trendsOf([record, other]);
  buildMarkdown(record);
  return graph;
}
