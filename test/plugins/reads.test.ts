import { expect, test } from "vitest";
import { exporting, printing } from "../scenarios/parts.mjs";
import { after, NOTHING, onA, SLOT, slotApp } from "./helpers.ts";

const config = (options) => ({ "culprit.config.json": { plugins: [onA], ...options } });
const onlyA = (prints, ...causes) => ({ prints, rebuilt: ["src/a.js"], causes });

test("each read through build is recorded, also where it finds nothing", async () => {
  const project = slotApp(
    `[build.readFile("note.txt"), build.exists("flag"), build.findUp("marker"), build.glob("data/*.md"),
      build.resolve("./near"), await build.env("WHO"), (await build.import("./late.mjs")).default].join("|")`,
    { files: { "note.txt": "n1", "late.mjs": exporting("l1") } },
  );
  expect(await after(project)).toMatchObject({ prints: "n1|false|||||l1 b" });
  expect(await after(project, { "data/other.txt": "" })).toMatchObject(NOTHING);
  project.env = { WHO: "me" };
  const edits = {
    "note.txt": "n2",
    flag: "",
    marker: "",
    "data/x.md": "",
    "src/near.js": "",
    "late.mjs": exporting("l2"),
  };
  const { prints, rebuilt, causes } = await after(project, edits);
  expect([prints, rebuilt]).toEqual(["n2|true|marker|data/x.md|src/near.js|me|l2 b", ["src/a.js"]]);
  expect(causes.map(({ kind, file, name }) => `${kind} ${file ?? name}`).sort()).toEqual([
    "env WHO",
    "file flag",
    "file marker",
    "file note.txt",
    "file src/near.js",
    "glob data/x.md",
    "tool late.mjs",
  ]);
});

test("options behave as plain data", async () => {
  const group = { list: [{ n: 1 }, { n: 2 }], plain: [1, 2], deep: { on: true } };
  const project = slotApp(
    `((o) => JSON.stringify([o, { ...o.deep }, structuredClone({ o }).o.list, "plain" in o, "no" in o, Array.isArray(o.list),
      o.list.map(({ n }) => n), Object.entries(o.deep), Object.freeze(Object.assign(o.deep, { x: 1 }))]))(build.options.featureFlags.group)`,
    { options: { featureFlags: { group } } },
  );
  const { prints } = await after(project);
  const deep = { on: true, x: 1 };
  expect(JSON.parse(prints.slice(0, -2))).toEqual([
    { ...group, deep },
    group.deep,
    group.list,
    true,
    false,
    true,
    [1, 2],
    [["on", true]],
    deep,
  ]);
});

test("a plugin that lists the defines sees one that the module never mentions", async () => {
  const project = slotApp("Object.keys(build.options.define)", { options: { define: { A: "1" } } });
  await project.build();
  expect(await after(project, config({ define: { A: "1", B: "2" } }))).toMatchObject(
    onlyA("A,B b", { kind: "option", path: ["define", "B"] }),
  );
});

test("an edit of plugins recompiles only the modules concerned", async () => {
  const first = { ...onA, options: { text: "one", unread: 1 } };
  const other = { use: "./other.mjs", include: "src/b.js" };
  const project = slotApp("build.pluginOptions.text", {
    options: { plugins: [first] },
    files: { "other.mjs": `export default { transform: ({ code }) => ({ code: code.replace('"b"', '"B"') }) };` },
  });
  await project.build();
  expect(await after(project, config({ plugins: [other, first] }))).toMatchObject({
    prints: "one B",
    rebuilt: ["src/b.js"],
    causes: [{ kind: "option", path: ["plugins", "0"], change: "added" }],
  });
  const widened = { ...first, include: ["src/a.js", "lib/**"], options: { text: "one", unread: 2 } };
  expect(await after(project, config({ plugins: [other, widened] }))).toMatchObject(NOTHING);
  const reworded = { ...first, options: { text: "two" } };
  expect(await after(project, config({ plugins: [other, reworded] }))).toMatchObject(
    onlyA("two B", { kind: "option", path: ["plugins", "1", "options", "text"], before: "one", after: "two" }),
  );
  expect(await after(project, config({ plugins: [{ ...other, include: "src/*.js" }, reworded] }))).toMatchObject({
    rebuilt: ["src/a.js", "src/index.js"],
    causes: [{ path: ["plugins", "0", "include"], before: "src/b.js", after: "src/*.js" }],
  });
});

test("a plugin compiles any file, and a URL still points at the file itself", async () => {
  const project = slotApp("", {
    files: {
      "src/index.js": `import "./page.css";\nimport { size } from "./d.json";\n${printing("./x.greet", "./i.svg")}console.log(size);`,
      "src/page.css": "p { background: url(./i.svg) }",
      "src/x.greet": "hello",
      "src/i.svg": "<svg/>",
      "src/d.json": { size: 1 },
      "any.ts": `export default { transform: ({ path, code }: { path: string; code: string }) => path.endsWith(".json")
        ? { code: code.replace("1", "2") } : { code: "export default " + JSON.stringify(code) + " as string", loader: "ts" } };`,
      "culprit.config.json": { plugins: [{ use: "./any.ts", include: "src/*.{greet,svg,json}" }] },
    },
  });
  const record = await project.build();
  expect(await project.printed(record)).toBe("hello <svg/>\n2");
  expect(project.outputs(record)["i.svg"]).toBe("<svg/>");
});

test("source maps are chained through plugins, back to the file", async () => {
  const shifting = `export default { transform: ({ path, code }, build) => ({ code: "\\n" + code, map: { version: 3, names: [],
    sources: [build.root + "/" + path], mappings: ";AAAA" + ";AACA".repeat(code.split("\\n").length - 1) } }) };`;
  const source = "// first\nthrow new Error();\n";
  const project = slotApp("", {
    files: {
      "src/index.js": source,
      "shift.mjs": shifting,
      "culprit.config.json": { minify: false, plugins: [{ use: "./shift.mjs" }, { use: "./shift.mjs" }] },
    },
  });
  const outputs = project.outputs(await project.build());
  const { TraceMap, originalPositionFor } = await import("@jridgewell/trace-mapping");
  const map = new TraceMap(outputs["index.js.map"]);
  const line = outputs["index.js"].split("\n").findIndex((each) => each.startsWith("throw")) + 1;
  expect(originalPositionFor(map, { line, column: 0 })).toMatchObject({
    source: expect.stringMatching(/^(\.\.\/)?src\/index\.js$/),
    line: 2,
  });
  expect(map.sourcesContent).toEqual([source]);
});

test("a warning is replayed with its module", async () => {
  const project = slotApp('build.warn("careful", { line: 1, column: 16 })', { files: { "src/a.js": SLOT } });
  const warning = { message: "slot: careful", file: "src/a.js", line: 1, column: 16 };
  expect((await project.build()).warnings).toMatchObject([warning]);
  expect((await project.build()).warnings).toMatchObject([warning]);
});
