// The files in test/fixtures/format-1 are what users have stored. Never write them anew: a new format adds a folder.
import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { history, readBuild, sentenceText, why } from "@culprit/engine";
import { readExported } from "@culprit/engine/history";
import { describeSubject, headline } from "@culprit/engine/model";
import { expect, test } from "vitest";
import { askEverything, exportedFixture, FORMAT_1 } from "./questions.ts";
import { App, HISTORY } from "./rig.ts";

function withStoredHistory() {
  const app = new App();
  fs.cpSync(path.join(FORMAT_1, "history"), app.path(HISTORY), { recursive: true });
  return app;
}

/** A stored build, read with none of Culprit's code. */
function stored(id) {
  const read = (file) => fs.readFileSync(path.join(FORMAT_1, "history", file));
  const object = (hash) => JSON.parse(gunzipSync(read(`objects/${hash}.json.gz`)).toString());
  const { record, details } = JSON.parse(read(`builds/${id}.json`).toString());
  const parts = details.graph.map(object);
  const graph = { modules: parts.flatMap((part) => part.modules), requests: parts.flatMap((part) => part.requests) };
  graph.modules.sort((a, b) => (a.path < b.path ? -1 : 1));
  return { ...record, graph, reruns: object(details.reruns), snapshot: object(details.snapshot) };
}

test("a stored history of format 1 opens whole, and answers as it did", async () => {
  const { root } = withStoredHistory();
  const { builds, unreadable } = await history({ root });
  expect(unreadable).toEqual([]);
  expect(builds.map((build) => [build.tool, headline(build).split(" in ")[0]]).reverse()).toEqual([
    ["culprit", "Built 4 modules"],
    ["culprit", "Rebuilt 4 of 4 modules"],
    ["culprit", "Nothing to rebuild: 4 modules up to date"],
    ["culprit", "Build failed with 1 error"],
    ["webpack", "Built 4 modules"],
    ["webpack", "Rebuilt 1 of 4 modules"],
  ]);
  for (const { id } of builds) {
    const record = await readBuild({ root, build: id });
    expect(record).toMatchObject(stored(id));
    askEverything(record, await readBuild({ root, build: 1 }));
  }
  const { sentences } = await why("package.json#browserslist", { root, build: 2 });
  expect(sentences.map(sentenceText).join("\n")).toMatch(/chrome 120.*chrome 70/);
  expect(await why("src/a.js", { root })).toMatchObject({
    status: "rebuilt",
    chains: [{ cause: { file: "src/a.js" } }],
  });
});

test("builds go on from it, and leave its records as they were", async () => {
  const app = withStoredHistory();
  const before = app.bytesByFile();
  expect(await app.build()).toMatchObject({ id: 7, previous: 4, downloads: { since: 3 } });
  expect(app.bytesByFile()).toMatchObject(before);
});

test("an exported record of format 1 opens whole", async () => {
  const record = await readExported(path.join(FORMAT_1, "exported.json"));
  expect(record).toMatchObject(exportedFixture());
  expect(record.causes.map(describeSubject)).toEqual([
    "package.json › browserslist",
    "variable API_HOST",
    "src/a.js",
    "package price",
  ]);
  askEverything(record, stored(1));
});
