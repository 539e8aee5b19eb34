import { describe, expect, test, vi } from "vitest";
import { build } from "../../engine/src/build/build.ts";
import { Segments } from "../../engine/src/build/segments.ts";
import { TableCheck } from "../../engine/src/build/table.ts";
import { transformRequest } from "../../engine/src/bundler/transform/transform.ts";
import { Project } from "../support/project.ts";

const FILES = {
  "src/index.js": `import { a } from "./a.js"; import "./look.css"; import data from "./data.json";
    import text from "./both.js?raw"; import "./both.js";
    import("./lazy.js").then(({ lazy }) => console.log(a, lazy, data, text));`,
  "src/a.js": 'import { b } from "./b.js"; export const a = b + 1;',
  "src/b.js": "export const b = 1;",
  "src/both.js": "console.log(1);",
  "src/lazy.js": "export const lazy = 1;",
  "src/unused.js": "export const unused = 1;",
  "src/look.css": "a { color: red }",
  "src/data.json": { count: 1 },
  "public/robots.txt": "",
};

const PAGES = ["one/index.html", "two/index.html"];
const page = '<link rel="stylesheet" href="../print.css"><script type="module" src="./main.js"></script>';
const STYLED = {
  ...Object.fromEntries(PAGES.map((file) => [file, page])),
  "one/main.js": `import "./look.css"; import { card } from "../card.module.css"; console.log(card);
    new Worker(new URL("./worker.js", import.meta.url));`,
  "one/worker.js": 'import names from "../worker.module.css"; console.log(names);',
  "one/look.css": '@import "../base.css"; a { color: red; background: url(dot.png) }',
  "one/dot.png": "image",
  "two/main.js": 'import "../worker.module.css"; import names from "../card.module.css"; console.log(names, 2);',
  "base.css": "html { margin: 0 }",
  "print.css": "nav { color: black }",
  "card.module.css": ".card { color: red }",
  "worker.module.css": ".busy { color: red }",
  "public/robots.txt": "",
};

const TIMES = new Set(["startedAt", "durationMs", "phases", "costMs", "ms"]);

/** Without times, and without the order that they decide. */
function timeless({ causes, reruns, ...record }) {
  const sorted = (items) =>
    items.map((item) => JSON.stringify(item, (key, value) => (TIMES.has(key) ? undefined : value))).sort();
  const named = reruns.map((rerun) => ({ ...rerun, causes: sorted(rerun.causes.map((index) => causes[index])) }));
  return { record: JSON.parse(sorted([record])[0]), causes: sorted(causes), reruns: sorted(named) };
}

/** Two copies of a project: one is built as users' are, the other always by way of the whole graph. */
async function twins(settings, start = FILES) {
  const [short, long] = [new Project(start), new Project(start)];
  const buildOf = (project) => build({ root: project.root, env: {}, ...settings });
  const step = async (files) => {
    for (const project of [short, long]) project.edit(files);
    const loads = vi.spyOn(Segments.prototype, "load");
    const compiles = vi.spyOn(transformRequest, "run");
    const record = await buildOf(short);
    const facts = { record, isShort: loads.mock.calls.length === 0, compiled: compiles.mock.calls.map(([key]) => key) };
    vi.spyOn(TableCheck.prototype, "editedSources").mockReturnValue(undefined);
    const expected = await buildOf(long).finally(() => vi.restoreAllMocks());
    expect(timeless(short.detailed(record))).toEqual(timeless(long.detailed(expected)));
    expect(short.outputs(record)).toEqual(long.outputs(expected));
    return facts;
  };
  expect((await step({})).record.status).toBe("ok");
  return { step };
}

describe("the short way gives the record and the bytes of the long one", () => {
  test("for an edit whose result is the same, and for its revert", async () => {
    const app = await twins({ mode: "production", options: { sourceMap: false } });
    const comment = { "src/b.js": `${FILES["src/b.js"]} // why` };
    const version = { "package.json": { name: "app", version: "1.0.1" } };
    expect(await app.step({ ...comment, ...version })).toMatchObject({ isShort: true, compiled: ["src/b.js"] });
    expect(await app.step({ "src/b.js": FILES["src/b.js"] })).toMatchObject({ isShort: true, compiled: [] });
  });

  test.each([true, false])("for edits to joined modules, with sourceMap %s", async (sourceMap) => {
    const app = await twins({ mode: "development", options: { sourceMap } });
    const lazy = { "src/lazy.js": "// why\nexport const lazy = [\n2];" };
    expect(await app.step(lazy)).toMatchObject({ isShort: true });
    const both = { "src/lazy.js": FILES["src/lazy.js"], "src/b.js": "export const b = 2;" };
    expect(await app.step(both)).toMatchObject({ isShort: true });
    expect(await app.step({ "src/b.js": "export const b = 2, more = 3;" })).toMatchObject({ isShort: false });
  });

  test("for edits to the bodies of modules, in development", async () => {
    const app = await twins({ mode: "development" });
    for (const files of [
      { "src/b.js": "export const b = 22;" },
      { "src/lazy.js": "export const lazy = 333;", "src/a.js": FILES["src/a.js"].replace("1", "2") },
      { "src/b.js": FILES["src/b.js"], "src/a.js": FILES["src/a.js"].replace("1", "2") },
    ]) {
      expect((await app.step(files)).isShort).toBe(true);
    }
    // The whole graph finds that all which the short way left in the cache holds.
    const { record } = await app.step({ "public/robots.txt": "Disallow: /" });
    expect(record.causes).toMatchObject([{ file: "public/robots.txt", modules: [] }]);
  });

  test.each([true, false])("for edits to stylesheets, with sourceMap %s", async (sourceMap) => {
    const app = await twins({ mode: "development", options: { sourceMap, entries: PAGES } }, STYLED);
    for (const files of [
      { "one/look.css": STYLED["one/look.css"].replace("red", "green") },
      { "base.css": "" },
      { "base.css": "html { margin: 1px }", "print.css": "nav { display: none }" },
      { "card.module.css": ".card { color: blue } .added { color: red }" },
      { "card.module.css": STYLED["card.module.css"], "two/main.js": STYLED["two/main.js"].replace("2", "3") },
      { "one/look.css": STYLED["one/look.css"] },
    ]) {
      expect((await app.step(files)).isShort).toBe(true);
    }
    const { record } = await app.step({ "public/robots.txt": "Disallow: /" });
    expect(record.causes).toMatchObject([{ file: "public/robots.txt", modules: [] }]);

    for (const files of [
      { "one/look.css": "a { color: red }" },
      { "worker.module.css": ".renamed { color: red }" },
      { "card.module.css": ".gone { color: red }" },
    ]) {
      expect((await app.step(files)).isShort).toBe(false);
    }
  });

  test("for a page that spells out an output's name in a URL of its own", async () => {
    const app = await twins({ mode: "development", options: { entries: PAGES } }, STYLED);
    const { record } = await app.step({});
    const { file } = record.outputs.find(({ entry }) => entry === "print.css");
    await app.step({ [PAGES[0]]: `${page}<link rel="prefetch" href="https://example.invalid/${file}">` });
    expect((await app.step({ "print.css": "nav { color: grey }" })).isShort).toBe(false);
  });

  test("where it gives up, without compiling anything twice", async () => {
    const app = await twins({ mode: "development" });
    for (const files of [
      { "src/lazy.js": 'import "./unused.js"; export const lazy = 2;' },
      { "src/lazy.js": 'import "./unused.js"; export const lazy = process.env.WHO;' },
      { "src/both.js": "console.log(2);" },
      { "src/b.js": "export const b = ;" },
      { "src/b.js": "export const b = { twice: 1, twice: 2 };" },
      // The broken module is no longer part of the app.
      { "src/a.js": "export const a = 2;", "src/b.js": "export const" },
    ]) {
      const { isShort, compiled } = await app.step(files);
      expect(isShort).toBe(false);
      expect(compiled).toEqual([...new Set(compiled)]);
    }
  });
});
