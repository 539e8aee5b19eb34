// One project, edited step by step. Each build's rebuilt modules are also held to an independent count.
import { buildRecordSchema } from "../../engine/src/model/schema.ts";
import { describe, expect, test } from "vitest";
import { bundlerApp, CONFIG, JS_MODULES, TS_MODULES } from "./bundler-app.ts";

const LONG = 600_000;
const CSS = "src/style.css";

/** The build has these causes and no other. Each is given in part. */
async function expectCauses(app, step, causes, env = {}) {
  const record = await app.observe(env);
  const byName = (list) => list.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
  expect.soft(byName(record.causes), step).toMatchObject(byName(causes));
  expect.soft(record.stale, step).toEqual([]);
  buildRecordSchema.parse(record);
  return record;
}
const nameOf = ({ kind, name, path, file }) => `${kind} ${name ?? path?.join(".") ?? file}`;
const key = (path, more = {}) => ({ kind: "key", file: "package.json", path: path.split(" "), ...more });
const file = (name, more = {}) => ({ kind: "file", file: name, modules: [name], ...more });
const append = (app, name, text) => app.write(name, app.read(name) + text);
const expectAllRebuilt = ({ modules }) => expect.soft(modules.rebuilt).toHaveLength(modules.total);

describe.each(["webpack", "webpack-5.75"])("%s", (set) => {
  test("edits of sources, defines, the config and packages", { timeout: LONG }, async () => {
    const app = await bundlerApp(set);
    const first = await expectCauses(app, "baseline", [{ kind: "cache", name: "empty", verdict: "needed" }]);
    expect(first.causes[0].note).toContain("baseline");
    expectAllRebuilt(first);

    append(app, "src/js/a.js", "console.log(1);\n");
    const leaf = await expectCauses(app, "leaf", [file("src/js/a.js", { change: "changed", verdict: "needed" })]);
    expect(leaf.outputs).toMatchObject([
      { name: "main.css", change: "same" },
      { name: "main.js", file: "dist/main.js", entry: "src/index.js", change: "changed" },
    ]);

    app.editJson("package.json", (manifest) => (manifest.version = "1.0.1"));
    const values = { before: "1.0.0", after: "1.0.1" };
    if (set === "webpack") {
      const { causes } = await expectCauses(app, "version", [key("version", { ...values, verdict: "needless" })]);
      expect.soft(causes[0].modules).toContain(CSS);
    } else {
      const { ignored } = await expectCauses(app, "version", []);
      expect.soft(ignored).toMatchObject([key("version", { ...values, why: "unread" })]);
    }

    app.env.APP_FLAG = "a-private-value";
    const flag = { kind: "env", name: "APP_FLAG", change: "added", modules: ["src/api.js"], verdict: "needed" };
    const flagged = await expectCauses(app, "define from a variable", [flag]);
    expect.soft(flagged.causes[0].note).toContain("process.env.APP_FLAG");
    expect.soft(JSON.stringify(app.detailed(flagged))).not.toContain("a-private-value");

    app.env.NEWDEF = "yes";
    const unused = { kind: "option", path: ["define", "UNUSED"], change: "added", verdict: "needless" };
    const defined = await expectCauses(app, "unused define", [{ ...unused, note: expect.stringContaining("NEWDEF") }]);
    expect.soft(defined.modules.rebuilt).toEqual(expect.arrayContaining([...JS_MODULES, ...TS_MODULES]));

    app.write("src/foo.ts", 'export default "foo.ts";\n');
    await expectCauses(app, "shadowing", [file("src/foo.ts", { change: "added" })]);

    append(app, CONFIG, "// a comment\n");
    append(app, "build/helper.cjs", "// a comment\n");
    append(app, "src/js/b.js", "console.log(2);\n");
    const both = await expectCauses(app, "config, helper and a leaf", [
      { kind: "file", file: "build/helper.cjs", verdict: "needless", note: expect.stringContaining("whole cache") },
      file("src/js/b.js", { verdict: "needed" }),
    ]);
    expectAllRebuilt(both);
    const event = both.causes.find(({ triggers }) => triggers);
    expect.soft(event.triggers.map((trigger) => trigger.file)).toEqual(["build/helper.cjs", CONFIG]);
    expect.soft(event.modules).not.toContain("src/js/b.js");

    app.bump("ms");
    const ms = { kind: "package", name: "ms", before: "2.1.3", after: "9.9.9", verdict: "needless" };
    const bumped = await expectCauses(app, "a package that Babel uses too", [ms]);
    expect.soft(bumped.causes[0].note).toMatch(/whole cache.*Required by package.json and debug/);
    expectAllRebuilt(bumped);
  });

  test("development mode goes by timestamps", { timeout: LONG }, async () => {
    const app = await bundlerApp(set);
    app.env.MODE = "development";
    await app.observe();
    const touched = (name) => ({ kind: "file", file: name, byTimestamp: true, verdict: "needless" });

    app.touch("src/ts/a.ts");
    app.bump("dayjs");
    await expectCauses(app, "touch one, bump one", [
      { ...touched("src/ts/a.ts"), modules: ["src/ts/a.ts"] },
      { kind: "package", name: "dayjs", after: "9.9.9", modules: ["node_modules/dayjs/dayjs.min.js"] },
    ]);

    const all = [...JS_MODULES, ...TS_MODULES, CSS];
    app.touch(...all);
    await expectCauses(app, "touch all", all.map(touched));
  });
});

test("edits of package.json", { timeout: LONG }, async () => {
  const app = await bundlerApp();
  await app.observe();
  const edit = (change) => app.editJson("package.json", change);

  edit((manifest) => (manifest.scripts.lint = "eslint ."));
  await expectCauses(app, "scripts", [key("scripts lint", { change: "added", verdict: "needless" })]);

  app.write(
    "package.json",
    JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(app.read("package.json"))).reverse())),
  );
  const layout = { kind: "file", file: "package.json", verdict: "needless", note: expect.stringContaining("layout") };
  await expectCauses(app, "reordered", [layout]);

  edit((manifest) => (manifest.sideEffects = ["*.css"]));
  await expectCauses(app, "sideEffects", [key("sideEffects", { after: ["*.css"], verdict: "partly-needless" })]);

  edit((manifest) => (manifest.imports["#impl"] = "./src/implB.js"));
  const imports = {
    before: "./src/implA.js",
    after: "./src/implB.js",
    modules: expect.arrayContaining(["src/implB.js"]),
  };
  await expectCauses(app, "imports", [key("imports #impl", imports)]);

  edit((manifest) => (manifest.browser["./src/plat.js"] = "./src/platB.js"));
  await expectCauses(app, "browser", [
    key("browser ./src/plat.js", { modules: expect.arrayContaining(["src/platB.js"]) }),
  ]);

  edit((manifest) => (manifest.type = "module"));
  await expectCauses(app, "type", [key("type", { modules: expect.arrayContaining(["src/index.js", "src/js/a.js"]) })]);
});

test("edits that change nothing, a loader's config, rules and line ends", { timeout: LONG }, async () => {
  const app = await bundlerApp();
  const cold = await app.observe();
  expect.soft(cold.cacheSavedMs).toBeLessThanOrEqual(0);
  await expectCauses(app, "nothing", []);

  app.touch(...JS_MODULES, ...TS_MODULES);
  const { ignored } = await expectCauses(app, "touch all", []);
  expect.soft(ignored.map((change) => change.file).sort()).toEqual([...JS_MODULES, ...TS_MODULES].sort());

  app.write("src/ts/a.ts", app.read("src/ts/a.ts").replace("leaf", "another comment"));
  await expectCauses(app, "comment", [file("src/ts/a.ts", { verdict: "needless", cameOutSame: 1 })]);

  app.editJson(".babelrc", (babel) => (babel.comments = false));
  await expectCauses(app, ".babelrc", [
    {
      kind: "key",
      file: ".babelrc",
      path: ["comments"],
      after: false,
      modules: JS_MODULES,
      verdict: "partly-needless",
    },
  ]);

  app.env.RULE = "yes";
  const rule = { kind: "option", path: ["module", "rules", "1"], change: "added", verdict: "needless" };
  await expectCauses(app, "inserted rule", [{ ...rule, modules: TS_MODULES }]);

  const sources = [...JS_MODULES, ...TS_MODULES];
  for (const name of sources) app.write(name, app.read(name).replaceAll("\n", "\r\n"));
  await expectCauses(
    app,
    "CRLF",
    sources.map((name) => file(name, { verdict: "needless" })),
  );
});

test("what drops the whole cache", { timeout: LONG }, async () => {
  const app = await bundlerApp("webpack", { config: 'require("./package.json");' });
  await app.observe();
  const expectDropped = async (step, cause) => expectAllRebuilt(await expectCauses(app, step, [cause]));

  append(app, CONFIG, "// a comment\n");
  await expectDropped("comment", { kind: "file", file: CONFIG, verdict: "needless" });

  app.write(CONFIG, app.read(CONFIG).replace("a.example", "b.example"));
  await expectDropped("define", {
    kind: "option",
    path: ["define", "API_URL"],
    file: CONFIG,
    before: '"https://a.example"',
    after: '"https://b.example"',
    verdict: "partly-needless",
  });

  app.editJson("package.json", (manifest) => (manifest.scripts.lint = "eslint ."));
  await expectDropped("scripts", key("scripts lint", { verdict: "needless" }));

  app.env.CV = "second";
  await expectDropped("cache.version", { kind: "option", path: ["cache", "version"], verdict: "needless" });

  app.move();
  await expectDropped("moved", { kind: "cache", name: "moved", verdict: "needless" });
});
