import fs from "node:fs";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { positionOf } from "../support/workspace-folder.ts";
import { built, fileOf } from "./helpers.ts";

const APP = {
  "package.json": { type: "module" },
  "src/index.ts": `import "./a.css"; import s from "./s.module.css"; import data from "./data.json"; import c from "./c.cjs";
type Gone = 1;
const { A } = process.env, url = new URL("./a.png", import.meta.url);
import("./ping").then((m) => console.log("in index", m.ping, A, url.href, data, s, c));`,
  "src/ping.ts": 'export const ping = (local) => import("./pong").then(() => local);',
  "src/pong.ts": '\nexport const pong = () => import("./ping").then(() => "in pong");',
  "src/c.cjs": "exports.c = 1;",
  "src/a.css": "/* note */\n\n.plain { color: red }",
  "src/s.module.css": "/* note */ .local { color: blue }",
  "src/data.json": { a: 1 },
  "src/a.png": "png",
};
const filesOf = (record) => record.outputs.map(({ name }) => fileOf(record, name));

test("source maps lead to real places, by paths inside the project", async () => {
  const { project, out } = await built(APP);
  for (const [name, source, text] of [
    ["index.js", "src/index.ts", '"in index"'],
    ["pong.js", "src/pong.ts", '"in pong"'],
    ["index.css", "src/a.css", ".plain"],
    ["index.css", "src/s.module.css", "color: blue"],
  ]) {
    const map = new TraceMap(out[`${name}.map`]);
    const [from, to] = [positionOf(out[name], text.replace(": blue", ":#00f")), positionOf(APP[source], text)];
    const found = originalPositionFor(map, { line: from.line + 1, column: from.character });
    expect(found).toMatchObject({ source, line: to.line + 1, column: to.character });
    expect(map.sourcesContent[map.sources.indexOf(source)]).toBe(APP[source]);
    expect(map.sources.filter((each) => !(each in APP) && !/^(<define|culprit-text):/.test(each))).toEqual([]);
  }
  expect(Object.values(out).join()).not.toContain(project.root);
});

test("a large app's map leads to each source, whatever its name", async () => {
  const files = {
    "src/index.ts": 'import "./a b";\nimport "./é日";\nimport "./large";',
    "src/a b.ts": 'type Gone = 1;\n\nconsole.log("in the first");',
    "src/é日.ts":
      '// A comment.\nconst shown: unknown = [Date.now()]; console.log(shown, shown, "日😀", "in the second");',
    "src/large.ts": `console.log("${"x".repeat(600_000)}",\n  "in the third");`,
  };
  const { out } = await built(files);
  const map = new TraceMap(out["index.js.map"]);
  for (const [source, text] of [
    ["src/a b.ts", '"in the first"'],
    ["src/é日.ts", '"in the second"'],
    ["src/large.ts", '"in the third"'],
  ]) {
    const [from, to] = [positionOf(out["index.js"], text), positionOf(files[source], text)];
    const found = originalPositionFor(map, { line: from.line + 1, column: from.character });
    expect(found).toMatchObject({ source, line: to.line + 1, column: to.character });
    expect(map.sourcesContent[map.sources.indexOf(source)]).toBe(files[source]);
  }
  expect(map.names).toContain("shown");
});

describe("names", () => {
  test.each(["production", "development"])("in %s, no folder changes a name or a byte", async (mode) => {
    const [here, there] = [new Project(APP), new Project(APP, "other place")];
    const [a, b] = [await here.build({ mode }), await there.build({ mode, outDir: "deep/er/out" })];
    expect(there.outputs(b)).toEqual(here.outputs(a));
    expect(b.outputs.map(({ file }) => file.replace("deep/er/out", "dist"))).toEqual(a.outputs.map(({ file }) => file));
  });

  test("a comment or a renamed local renames nothing; code renames its cycle and all that reaches it", async () => {
    const { project, record } = await built(APP);
    const commented = await project.rebuild({
      "src/ping.ts": `// zzzzzzzz qqqqqqqq\n${APP["src/ping.ts"].replaceAll("local", "zzzzzzzzzz")}`,
      "src/s.module.css": `/* ${"z".repeat(200)} */\n${APP["src/s.module.css"]}`,
    });
    expect(filesOf(commented)).toEqual(filesOf(record));
    const changed = await project.rebuild({ "src/pong.ts": APP["src/pong.ts"].replace("in pong", "changed") });
    for (const name of ["index.js", "ping.js", "pong.js"]) expect(fileOf(changed, name)).not.toBe(fileOf(record, name));
    expect(fileOf(changed, "index.css")).toBe(fileOf(record, "index.css"));
    expect(await project.printed(changed)).toContain("in index");
  });
});

describe("the output folder", () => {
  test("missing and altered files are restored, and the others not touched", async () => {
    const { project, record, out } = await built(APP);
    const file = (name) => `dist/${fileOf(record, name)}`;
    const stamp = () => fs.statSync(project.path(file("pong.js")), { bigint: true }).ctimeNs;
    const before = stamp();
    project.edit({ [file("index.js")]: null, [file("a.png")]: "PNG" });
    const next = await project.build();
    expect(project.outputs(next)).toEqual(out);
    expect(next.modules.rebuilt).toEqual([]);
    expect(stamp()).toBe(before);
  });

  test("obsolete files go, with their folders, and foreign ones stay", async () => {
    const { project } = await built({ "src/index.js": "f(1);", "public/a/b.txt": "b", "dist/mine.txt": "mine" });
    const next = await project.rebuild({ "src/index.js": "f(2);", public: null });
    const script = fileOf(next, "index.js");
    expect(fs.readdirSync(project.path("dist")).sort()).toEqual([script, `${script}.map`, "mine.txt"]);
  });

  test.each(["dist/a.txt", "dist/a.txt/inside"])("a foreign %s is never replaced", async (foreign) => {
    const project = new Project({ "src/index.js": "f();", "public/a.txt": "ours", [foreign]: "mine" });
    expect((await project.tryBuild()).errors[0].file).toMatch(/^dist/);
    expect(project.read(foreign)).toBe("mine");
  });
});
