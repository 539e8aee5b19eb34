import fs from "node:fs";
import path from "node:path";
import { HistoryError, MAX_EXPORTED_CONTAINERS, MAX_EXPORTED_DEPTH, readExported } from "@culprit/engine/history";
import { compareBuilds } from "@culprit/engine/model";
import { expect, test } from "vitest";
import { Random } from "../property/random.ts";
import { folderWith } from "../support/command-line.ts";
import { LanguageClient } from "../support/language-client.ts";
import { scratchFolder, WorkspaceFolder } from "../support/workspace-folder.ts";
import { askEverything, exportedFixture } from "./questions.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 100);
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const original = exportedFixture();

function importer() {
  const file = path.join(scratchFolder(), "sent.json");
  return (content) => {
    fs.writeFileSync(file, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
    return readExported(file);
  };
}

const withOptions = (json) =>
  JSON.stringify({ ...original, snapshot: { ...original.snapshot, options: "HERE" } }).replace('"HERE"', () => json);

test("a record within the limits answers every question, and one past them is refused with the limit", async () => {
  const open = importer();
  const nested = (depth, value) => withOptions(`${'{"a":'.repeat(depth - 2)}${value}${"}".repeat(depth - 2)}`);
  askEverything(await open(nested(MAX_EXPORTED_DEPTH, 1)), await open(nested(MAX_EXPORTED_DEPTH, 2)));
  await expect(open(nested(MAX_EXPORTED_DEPTH + 1, 1))).rejects.toThrow(
    "sent.json is nested too deeply, and Culprit opens records of up to 500 levels.",
  );
  await expect(open(`[${"[],".repeat(MAX_EXPORTED_CONTAINERS)}`)).rejects.toThrow("too many lists and objects");
  const inFolders = (depth) => JSON.stringify(original).replaceAll('"src/', `"${"f/".repeat(depth - 1)}`);
  askEverything(await open(inFolders(MAX_EXPORTED_DEPTH)), original);
  await expect(open(inFolders(MAX_EXPORTED_DEPTH + 1))).rejects.toThrow("whose folders are nested too deeply");
  const brackets = `\\"${"[".repeat(MAX_EXPORTED_DEPTH)}\\`;
  expect((await open(withOptions(JSON.stringify(brackets)))).snapshot.options).toBe(brackets);
  await expect(open({ ...original, warnings: Array(1e6).fill(0) })).rejects.toThrow("at warnings");
});

test("__proto__ is a key like any other, and reaches no prototype", async () => {
  const open = importer();
  const text = (value) => withOptions(`{"__proto__":{"planted":${value}}}`).replace("{", '{"__proto__":{"planted":0},');
  const [one, other] = [await open(text(1)), await open(text(2))];
  askEverything(one, other);
  expect(compareBuilds(one, other).inputs).toMatchObject([{ path: ["__proto__", "planted"], before: 1, after: 2 }]);
  expect([one, one.snapshot.options, {}].map((value) => "planted" in value)).toEqual([false, false, false]);
});

test.each([1, 3, 10_000])("a ring of %i modules, requests and reruns ends every walk", async (length) => {
  const at = (index) => `src/${index % length}.js`;
  const ring = (make) => Array.from({ length }, (_, index) => make(at(index), at(index + 1)));
  const record = await importer()({
    ...original,
    modules: { total: length, rebuilt: ring((file) => file) },
    causes: [{ ...original.causes[0], modules: ring((file) => file) }],
    graph: {
      modules: ring((file, next) => ({ path: file, imports: [next], requests: [file], outputs: [], bytes: 1, ms: 1 })),
      requests: ring((file, next) => ({ id: file, role: "compile", module: file, reads: [], needs: [next] })),
    },
    reruns: ring((file, next) => ({ id: file, outcome: "new", differed: [], via: [next], causes: [0] })),
  });
  expect(askEverything(record, original).nodes.length).toBeGreaterThan(0);
});

/** Notes each path that the process gives to `fs`. */
const SPY = `const fs = require("node:fs");
const { openSync, writeSync } = fs;
const log = openSync(__dirname + "/paths.log", "a");
for (const api of [fs, fs.promises])
  for (const [name, real] of Object.entries(api))
    if (typeof real === "function" && /^[a-z]/.test(name))
      api[name] = Object.assign((...args) => (writeSync(log, String(args[0]) + "\\n"), real(...args)), real);
require("node:module").syncBuiltinESMExports();`;

test("no path in a record is opened or written, by the terminal or the editor", async () => {
  const inbox = new WorkspaceFolder({ "spy.cjs": SPY }, "inbox");
  const text = JSON.stringify(original)
    .replaceAll('"src/', '"../planted/')
    .replaceAll('"dist/', `"${inbox.path("planted")}/`)
    .replaceAll('"package.json', '"../planted/package.json');
  inbox.write("sent.json", text);
  const [sent, env] = [inbox.path("sent.json"), { NODE_OPTIONS: `--require "${inbox.path("spy.cjs")}"` }];
  const { culprit } = folderWith();
  for (const args of [
    ["export", sent, "--html", "--out", "page.html"],
    ["compare", sent, sent, "--format", "markdown"],
  ]) {
    expect(await culprit(args, env)).toMatchObject({ status: 0, stderr: "" });
  }
  const client = await LanguageClient.start([inbox], env);
  const { uri: project } = await client.request("culprit/openRecord", { uri: inbox.uri("sent.json") });
  const target = { kind: "module", path: "../planted/a.js" };
  const query = { view: "details", build: original.id, selection: target };
  expect((await client.request("culprit/panelQuery", { project, query })).details.title).toContain("a.js");
  for (const method of ["culprit/changeTexts", "culprit/locate"]) {
    await expect(client.request(method, { project, target })).rejects.toThrow("is not a project");
  }
  const paths = inbox.read("paths.log").split("\n");
  expect(paths.filter((each) => each === sent).length).toBeGreaterThanOrEqual(4);
  expect(paths.filter((each) => each.includes("planted"))).toEqual([]);
});

const ODD_TEXTS = [
  "",
  "/",
  "..",
  "a//b/",
  "__proto__",
  "constructor",
  "toString",
  "\0",
  "\ud800",
  "node_modules/",
  "*",
];
const ODD_VALUES = [null, true, -1, 0.5, 1e308, [], {}, [[]], [null], "text"];

/** Mostly keeps a value's type, so that the record gets past the schema to the code behind it. */
function mutate(record, random) {
  const places = [];
  const visit = (parent) => {
    for (const [key, value] of Object.entries(parent)) {
      places.push({ parent, key, value });
      if (typeof value === "object" && value !== null) visit(value);
    }
  };
  visit(record[random.pick(["graph", "causes", "reruns", "outputs", "snapshot", "downloads"])] || {});
  if (places.length === 0 || random.chance(30)) visit(record);
  const { parent, key, value } = random.pick(places);
  const alike = places.filter((place) => place.key === key || typeof place.value === typeof value);
  const other = structuredClone(random.pick(alike).value);
  if (random.chance(3)) delete parent[key];
  else if (random.chance(4)) parent[key] = structuredClone(random.pick(ODD_VALUES));
  else if (Array.isArray(value)) parent[key] = random.pick([[], [...value, ...value], random.some(value)]);
  else if (typeof value === "number") parent[key] = random.pick([0, 1, 99, Number.MAX_SAFE_INTEGER]);
  else if (typeof value === "string") parent[key] = random.chance(50) ? random.pick(ODD_TEXTS) : other;
  else if (value instanceof Object)
    value[random.pick(["path", "file", "name", "constructor"])] ??= random.pick(ODD_TEXTS);
}

function garble(bytes, random) {
  const [from, to] = [random.below(bytes.length), random.below(bytes.length)];
  const parts = random.pick([
    [bytes.subarray(0, from)],
    [bytes.subarray(0, from), bytes.subarray(to)],
    [bytes.with(from, random.below(256))],
  ]);
  return Buffer.concat(parts);
}

test(
  "a mangled record is refused in one line, or answers every question",
  { timeout: 300_000 + ROUNDS * 100 },
  async () => {
    const open = importer();
    let opened = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + ROUNDS; seed++) {
      const random = new Random(seed);
      const record = structuredClone(original);
      for (let left = 1 + random.below(4); left > 0; left--) mutate(record, random);
      const bytes = Buffer.from(JSON.stringify(record));
      try {
        askEverything(await open(random.chance(15) ? garble(bytes, random) : bytes), original);
        opened++;
      } catch (error) {
        if (!(error instanceof HistoryError)) throw new Error(`FUZZ_SEED=${seed}`, { cause: error });
        expect(error.message).toMatch(/^.*sent\.json (is not an exported record: |has format ).*$/);
      }
    }
    expect(opened / ROUNDS).toBeGreaterThan(0.3);
    expect(opened / ROUNDS).toBeLessThan(0.9);
  },
);
