import fs from "node:fs";
import { forecastChanges, readersOf } from "@culprit/engine/model";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ParcelApp, verdicts } from "./parcel-app.ts";

const SCRIPTS = ["leaf", "left", "main", "one", "pages/home", "right", "shadow/index", "shape"].map(
  (name) => `src/${name}.ts`,
);
const READERS_OF_TWO = ["src/left.ts", "src/right.ts"];

describe("parcel build, edit after edit", { timeout: 120_000 }, () => {
  let app;
  let last;
  beforeAll(async () => void (app = await ParcelApp.create()), 300_000);
  afterAll(() => app.dispose());

  async function build({ stale = [] } = {}) {
    last = await app.build();
    expect(last.stale).toMatchObject(stale);
    return last;
  }

  /** What the last record says that a change of this key would rebuild. */
  const forecastOf = (file, path) =>
    forecastChanges(app.detailed(last.id), [{ kind: "key", file, path, change: "changed" }]).modules.rebuilt;

  test("the first build is the baseline, with its phases, outputs and graph", async () => {
    const { causes, modules, phases, outputs, durationMs, id } = await build();
    expect(causes).toMatchObject([{ kind: "cache", name: "empty", note: expect.stringContaining("baseline") }]);
    expect(modules.rebuilt).toHaveLength(modules.total);
    expect(phases.map(({ name }) => name)).toEqual([
      "start",
      "resolve and transform",
      "bundle",
      "package and optimise",
      "write cache",
    ]);
    expect(phases.reduce((sum, { ms }) => sum + ms, 0)).toBeLessThanOrEqual(durationMs + phases.length);
    expect(outputs.map(({ file }) => file)).toEqual(Object.keys(app.contents()).map((name) => `dist/${name}`));
    expect(outputs.filter(({ entry }) => entry)).toMatchObject([{ file: "dist/index.html", entry: "src/index.html" }]);
    const byPath = Object.fromEntries(app.detailed(id).graph.modules.map((module) => [module.path, module]));
    expect(byPath["src/index.html"]).toMatchObject({ entry: true, outputs: ["dist/index.html"] });
    expect(byPath["src/main.ts"].imports).toEqual(
      expect.arrayContaining(["src/leaf.ts", "node_modules/tiny/index.js"]),
    );
    expect(readersOf(app.detailed(id), { kind: "env", name: "TWO" }).compiled).toEqual(READERS_OF_TWO);
  });

  test("a touched lockfile and an unused variable rebuild nothing", async () => {
    app.touch("package-lock.json");
    app.replace(".env", "unused_first", "unused_second");
    expect(await build()).toMatchObject({
      modules: { rebuilt: [] },
      causes: [],
      ignored: [{ kind: "env", name: "UNUSED", file: ".env", why: "unread" }],
    });
    expect(new Set(last.outputs.map(({ change }) => change))).toEqual(new Set(["same"]));
  });

  test("an edited leaf is needed, a touched one needless, and a new import belongs to the edit", async () => {
    app.touch("src/shape.ts");
    app.write("src/extra.ts", "export const extra = 2;");
    app.write("src/leaf.ts", `import { extra } from "./extra"; export const leaf = "leaf " + extra;`);
    expect(verdicts(await build())).toEqual(["src/leaf.ts: needed", "src/shape.ts: needless"]);
    expect(last.causes.find(({ verdict }) => verdict === "needed").modules).toEqual(["src/extra.ts", "src/leaf.ts"]);
    expect(last.outputs.filter(({ file }) => file.endsWith(".js"))).toMatchObject([{ change: "changed" }]);
  });

  test.each([
    ["touched", () => app.touch("package.json"), { kind: "file", byTimestamp: true }],
    [
      "reformatted",
      () => app.write("package.json", `${app.read("package.json")}\n\n`),
      { kind: "file", note: expect.stringContaining("No key") },
    ],
    ["version", () => app.editPackage({ version: "1.0.1" }), { path: ["version"], before: "1.0.0", after: "1.0.1" }],
    [
      "scripts",
      () => app.editPackage({ scripts: { build: "parcel build", lint: "oxlint" } }),
      { path: ["scripts", "lint"], change: "added", after: "oxlint" },
    ],
    ["alias", () => app.editPackage({ alias: { old: "tiny" } }), { path: ["alias"], after: { old: "tiny" } }],
    ["unused dependency", () => app.editPackage({ dependencies: { ms: "2" } }), { path: ["dependencies"] }],
  ])("package.json, %s: every script is rebuilt to the same result, as forecast", async (_, edit, cause) => {
    const forecast = forecastOf("package.json", cause.path ?? ["version"]);
    edit();
    const { causes, modules } = await build();
    expect(causes).toMatchObject([
      { ...cause, file: "package.json", verdict: "needless", cameOutSame: modules.rebuilt.length },
    ]);
    expect(modules.rebuilt).toEqual(expect.arrayContaining(SCRIPTS));
    expect(modules.rebuilt).toEqual(forecast);
  });

  test("sideEffects gives modules new requests", async () => {
    app.editPackage({ sideEffects: ["*.css", "*.html", "src/main.ts", "src/right.ts"] });
    const { causes } = await build();
    expect(causes).toMatchObject([{ kind: "key", path: ["sideEffects"], change: "added" }]);
    expect(causes[0].verdict).not.toBe("needless");
  });

  test("browserslist reaches installed modules too, as forecast", async () => {
    const forecast = forecastOf("package.json", ["browserslist"]);
    app.editPackage({ browserslist: "chrome 110" });
    const { causes, modules } = await build();
    expect(causes).toMatchObject([
      { path: ["browserslist"], before: "chrome 120", after: "chrome 110", modules: forecast },
    ]);
    expect(causes[0].verdict).not.toBe("needless");
    expect(forecast).toHaveLength(modules.total);
  });

  test.each([
    ["strict", "needless"],
    ["useDefineForClassFields", "partly-needless"],
  ])("tsconfig.json %s is %s", async (key, verdict) => {
    const path = ["compilerOptions", key];
    const modules = forecastOf("tsconfig.json", path);
    app.replace("tsconfig.json", `"${key}": true`, `"${key}": false`);
    expect((await build()).causes).toMatchObject([
      { file: "tsconfig.json", path, before: true, after: false, verdict, modules },
    ]);
  });

  test("a variable with one reader is named, and its values are stored nowhere", async () => {
    expect(forecastOf(".env", ["ONE"])).toEqual(["src/one.ts"]);
    app.replace(".env", "one_first", "one_second");
    const { causes, id } = await build();
    expect(causes).toMatchObject([
      { kind: "env", name: "ONE", file: ".env", modules: ["src/one.ts"], verdict: "needed" },
    ]);
    expect(causes[0].before).not.toBe(causes[0].after);
    expect(JSON.stringify([app.detailed(id), app.states()])).not.toMatch(/(one|two|unused)_(first|second)/);
  });

  test("a file that shadows a folder, one that joins a glob, and an upgraded package", async () => {
    app.write("src/shadow.ts", `export const shadow = "file";`);
    app.write("src/pages/about.ts", `export const title = "about";`);
    app.write("node_modules/tiny/index.js", "export const tiny = 2;");
    app.replace("node_modules/tiny/package.json", "1.0.0", "1.1.0");
    expect((await build()).causes.toSorted((a, b) => a.kind.localeCompare(b.kind))).toMatchObject([
      { kind: "file", file: "src/shadow.ts", change: "added", modules: ["src/shadow.ts"], verdict: "needed" },
      {
        kind: "glob",
        pattern: "src/pages/*.ts",
        file: "src/pages/about.ts",
        modules: expect.arrayContaining(["src/pages/about.ts"]),
      },
      { kind: "package", name: "tiny", before: "1.0.0", after: "1.1.0", modules: ["node_modules/tiny/index.js"] },
    ]);
  });

  test("--public-url is an option, down to its key", async () => {
    app.flags = ["--public-url", "/app/"];
    const { causes } = await build();
    expect(causes).toMatchObject([
      { kind: "option", path: ["defaultTargetOptions", "publicUrl"], before: "/", after: "/app/" },
    ]);
    expect(causes[0].verdict).toBe("partly-needless");
  });

  test("after a checkout that touches all sources, each is a needless cause", async () => {
    const sources = app
      .detailed(last.id)
      .graph.modules.filter(({ hash }) => hash)
      .map(({ path }) => path);
    sources.forEach(app.touch);
    expect(verdicts(await build())).toEqual(sources.map((file) => `${file}: needless`).sort());
  });

  test("content that changes under the same timestamp is stale until the file is touched", async () => {
    const time = new Date(2020, 0, 1);
    fs.utimesSync(app.path("src/leaf.ts"), time, time);
    await build();
    app.replace("src/leaf.ts", `"leaf `, `"LEAF `);
    fs.utimesSync(app.path("src/leaf.ts"), time, time);
    const stale = [{ file: "src/leaf.ts", modules: ["src/leaf.ts"], fix: "Touch src/leaf.ts and build again." }];
    await build({ stale });
    expect(app.script()).not.toContain("LEAF");
    app.touch("src/leaf.ts");
    expect(verdicts(await build())).toEqual(["src/leaf.ts: needed"]);
    expect(app.script()).toContain("LEAF");
  });

  test("a variable with two readers rebuilds them for ever, and is stale when set back, until the cache is deleted", async () => {
    const fix = "Delete .parcel-cache and build again.";
    const two = { kind: "env", name: "TWO", modules: READERS_OF_TWO };
    app.replace(".env", "two_first", "two_second");
    expect((await build()).causes).toMatchObject([{ ...two, verdict: "needed" }]);
    expect((await build()).causes).toMatchObject([{ ...two, verdict: "needless", fix }]);
    app.replace(".env", "two_second", "two_first");
    await build({ stale: [{ ...two, fix }] });
    await build({ stale: [{ ...two, fix }] });
    expect(app.script()).toContain("two_second");

    app.remove(".parcel-cache");
    expect((await build()).causes).toMatchObject([{ kind: "cache", name: "empty" }]);
    expect(app.script()).not.toContain("two_second");
  });

  test("deleting the cache also ends the rebuilding for ever", async () => {
    app.replace(".env", "two_first", "two_second");
    await build();
    expect(verdicts(await build())).toEqual(["variable TWO: needless"]);
    app.remove(".parcel-cache");
    await build();
    expect((await build()).causes).toEqual([]);
  });

  test("a version bump beside an edit is still needless", async () => {
    app.editPackage({ version: "1.0.2" });
    app.replace("src/shape.ts", "3", "4");
    expect(verdicts(await build())).toEqual(["package.json › version: needless", "src/shape.ts: needed"]);
  });

  test("a failed build names the place, and the next one is explained", async () => {
    app.write("src/one.ts", "export const one = ;");
    expect(await build()).toMatchObject({
      errors: [{ file: "src/one.ts", line: 1, column: 20 }],
      causes: [{ file: "src/one.ts", verdict: "needed" }],
    });
    app.write("src/one.ts", "export const one = 1;");
    expect(verdicts(await build())).toEqual(["src/one.ts: needed"]);
    expect(last.outputs.map(({ change }) => change)).not.toContain("added");
  });

  test("after an unobserved build, which finds the cache valid, verdicts are withheld", async () => {
    app.editPackage({ version: "2.0.0" });
    expect(await app.buildUnobserved()).not.toContain("node_modules/tiny/index.js");
    app.touch("src/leaf.ts");
    expect(verdicts(await build())).toEqual(["src/leaf.ts: needed", "unobserved build: needed"]);
    expect(last.modules.rebuilt).toEqual(["src/leaf.ts"]);
  });

  test("a moved project is one event, apart from an edit", async () => {
    fs.renameSync(app.root, (app.root += " moved"));
    app.replace("src/leaf.ts", "LEAF", "leaf");
    expect(verdicts(await build())).toEqual(["project moved: needed", "src/leaf.ts: needed"]);
    expect(last.modules.rebuilt).toHaveLength(last.modules.total);
  });
});
