import fs from "node:fs";
import { explainKey, forecastChanges, sentenceText } from "@culprit/engine/model";
import { describe, expect, test } from "vitest";
import { addToConfig, LIGHT, makeEdit, mended, printed, provenStale } from "./advice-steps.ts";
import { bundlerApp, CONFIG, JS_MODULES, TS_MODULES } from "./bundler-app.ts";

const tsconfig = (compilerOptions) => ({ "tsconfig.json": { compilerOptions } });
const DEFINE_FIELDS = { kind: "key", file: "tsconfig.json", path: ["compilerOptions", "useDefineForClassFields"] };
const DAYJS = "node_modules/dayjs/dayjs.min.js";

describe.each(["webpack", "rspack", "webpack-5.75"])("%s", { timeout: 300_000 }, (set) => {
  test("a loader option from a variable, tsconfig.json, .browserslistrc and an edited package go stale", async () => {
    const app = await bundlerApp(set, { files: { "src/ts/c.ts": "export const pick = (o) => o.ts ?? 1;\n" } });
    // No loader runs in the first observed build.
    await app.unobserved();
    expect((await app.observe()).stale).toEqual([]);

    app.env.ES_TARGET = "es2018";
    app.edit({
      ...tsconfig({ useDefineForClassFields: false, noUnusedLocals: true, jsx: "react-jsx" }),
      ".browserslistrc": "chrome 70\n[staging]\nie 11\n",
      [DAYJS]: app.read(DAYJS).replace("Invalid Date", "Patched"),
    });
    const record = await app.observe();
    const [warm, cold] = [app.outputs()["main.js"], (await app.coldOutputs())["main.js"]];
    for (const old of ["o.ts ?? 1", "  y;", "o?.a ?? 0"])
      expect([warm.includes(old), cold.includes(old)], old).toEqual([true, false]);
    expect([warm.includes("Patched"), cold.includes("Patched")]).toEqual([false, true]);

    const [option, fields, browsers, installed] = [undefined, "tsconfig.json", ".browserslistrc", DAYJS].map((file) =>
      record.stale.find((cause) => cause.file === file),
    );
    const path = ["module", "rules", "1", "options", "target"];
    expect(option).toMatchObject({ kind: "option", path, before: "es2022", modules: TS_MODULES });
    expect(option.fix).toContain("The config reads ES_TARGET");
    expect(fields).toMatchObject({ ...DEFINE_FIELDS, before: true, after: false, modules: TS_MODULES, inferred: true });
    expect(browsers).toMatchObject({ kind: "key", after: ["chrome 70"], modules: JS_MODULES });
    expect(installed).toMatchObject({ kind: "file", change: "changed", modules: [DAYJS] });
    expect(record.stale).toHaveLength(4);
    expect(JSON.stringify(app.detailed(record))).not.toContain("es2018");
    // The fixes are the same for each webpack.
    if (set === "webpack-5.75") return;

    expect(installed.fix).toContain("Raise the version in node_modules/dayjs/package.json");
    app.bump("dayjs");
    const { stale } = await app.observe();
    expect(stale.map(({ file }) => file)).not.toContain(DAYJS);
    expect(app.outputs()["main.js"]).toContain("Patched");

    makeEdit(app, fields);
    makeEdit(app, browsers);
    addToConfig(app, `Object.assign(config.cache, { ${printed(option, "version")} });`);
    await mended(app, TS_MODULES);
    app.edit(tsconfig({ useDefineForClassFields: true }));
    await mended(app, TS_MODULES);
    app.write(".browserslistrc", "chrome 120\n");
    await mended(app, JS_MODULES);
    await mended(app, TS_MODULES, { ES_TARGET: "es2022" });
  });
});

describe("webpack", { timeout: 300_000 }, () => {
  test("a warning lasts until its modules are rebuilt or the value returns, and not past an unobserved build", async () => {
    const app = await bundlerApp("webpack", { config: LIGHT });
    await app.observe();
    app.edit(tsconfig({ useDefineForClassFields: false }));
    expect((await app.observe()).stale).toMatchObject([{ modules: TS_MODULES }]);
    app.write("src/ts/a.ts", "export class Leaf {\n  z?: string;\n}\n");
    const record = await app.observe();
    expect(record.stale).toMatchObject([{ after: false, modules: TS_MODULES.slice(1) }]);

    const detailed = app.detailed(record);
    const [hover] = explainKey(detailed, [], "tsconfig.json", ["compilerOptions", "target"]).sentences;
    expect(sentenceText(hover)).toContain("is read by esbuild-loader, but webpack does not check it");
    const forecast = forecastChanges(detailed, [{ ...DEFINE_FIELDS, change: "changed", before: false, after: true }]);
    expect(forecast).toMatchObject({ ignored: [], modules: { rebuilt: [] } });

    // Now the one that was rebuilt is behind.
    app.edit(tsconfig({ useDefineForClassFields: true }));
    expect((await app.observe()).stale).toMatchObject([{ after: true, modules: ["src/ts/a.ts"] }]);

    app.edit(tsconfig({ useDefineForClassFields: false }));
    for (const file of TS_MODULES) app.write(file, `${app.read(file)}// again\n`);
    await app.unobserved();
    await mended(app, []);
  });
});

describe.each(["webpack", "rspack"])("%s's fixes", { timeout: 300_000 }, (set) => {
  test("a config that is no build dependency", async () => {
    const app = await bundlerApp(set, {
      config: `${LIGHT} delete config.cache.buildDependencies;`,
      files: {
        "make.cjs": `const c = require("${set === "rspack" ? "@rspack/core" : set}")(require("./${CONFIG}")); c.run(() => c.close(() => {}));`,
      },
    });
    app.command = [process.execPath, "make.cjs"];
    const retarget = (from, to) => app.write(CONFIG, app.read(CONFIG).replace(from, to));
    await app.observe();
    retarget("helper.target", '"es2018"');
    const [stale] = (await provenStale(app)).stale;
    expect(stale).toMatchObject({ kind: "option", before: "es2022", after: "es2018", modules: TS_MODULES });
    expect(stale.fix).toContain(`${CONFIG} is no build dependency`);

    addToConfig(app, `Object.assign(config.cache, { ${printed(stale, "buildDependencies")} });`);
    fs.rmSync(app.path(/Delete (\S+) once/.exec(stale.fix)[1]), { recursive: true });
    await app.observe();
    retarget('"es2018"', '"es2022"');
    await mended(app, TS_MODULES);
  });

  test("what a loader of the project's own reads", async () => {
    const loader = `const fs = require("fs"), pkg = require("../package.json");
      module.exports = (code) => code + "console.log(" + JSON.stringify(
        [pkg.config.owner, process.env.GREETING, fs.readFileSync("banner.txt", "utf8"), JSON.parse(fs.readFileSync("words.json", "utf8")).hello]) + ");";`;
    const app = await bundlerApp(set, {
      config: `${LIGHT} config.module.rules.push({ test: /foo/, loader: path.resolve("build/stamp.cjs") });`,
      files: { "build/stamp.cjs": loader, "banner.txt": "one", "words.json": { hello: "hi", bye: "bye" } },
    });
    app.editJson("package.json", (manifest) => (manifest.config = { owner: "us" }));
    await app.observe();

    app.edit({ "banner.txt": "two", "words.json": { hello: "hey", bye: "ciao" } });
    const { stale } = await app.observe({ GREETING: "good morning" });
    const of = (kind) => stale.find((cause) => cause.kind === kind);
    expect(stale.map(({ modules }) => modules)).toEqual([["src/foo.js"], ["src/foo.js"], ["src/foo.js"]]);
    expect(of("file")).toMatchObject({ file: "banner.txt" });
    expect(of("key")).toMatchObject({ file: "words.json", path: ["hello"], before: "hi", after: "hey" });
    expect(of("key").inferred).toBeUndefined();
    expect(of("env")).toMatchObject({ name: "GREETING", change: "added" });
    expect(JSON.stringify(stale)).not.toContain("good morning");

    addToConfig(app, `Object.assign(config.cache, { ${printed(of("env"), "version")} });`);
    await app.observe();
    await mended(app, ["src/foo.js"], { GREETING: "good evening" });
  });

  test("an option from a whole file, and a file that a loader read and is gone", async () => {
    const loader = `const fs = require("fs");
      module.exports = (code) => code + "console.log(" + (fs.existsSync("n.txt") && fs.readFileSync("n.txt", "utf8")) + ");";`;
    const app = await bundlerApp(set, {
      linked: true,
      config: `${LIGHT} config.module.rules.push({ test: /foo/, loader: path.resolve("build/stamp.cjs") });
        config.module.rules[1].options.target = require("fs").readFileSync("target.txt", "utf8");`,
      files: { "build/stamp.cjs": loader, "n.txt": "4711", "target.txt": "es2022" },
    });
    await app.observe();
    app.edit({ "n.txt": null, "target.txt": "es2018" });
    const [option, gone] = (await app.observe()).stale;
    expect(app.outputs()["main.js"]).toContain("4711");
    fs.rmSync(app.path(/^Delete (\S+) once/.exec(gone.fix)[1]), { recursive: true });
    await mended(app, ["src/foo.js"]);
    expect(app.outputs()["main.js"]).not.toContain("4711");

    addToConfig(app, `Object.assign(config.cache, { ${printed(option, "version")} });`);
    await app.observe();
    app.write("target.txt", "es2022");
    await mended(app, TS_MODULES);
  });

  test.each(["{ type: 'memory' }", "config.cache"])("a watcher with cache %s is told to start again", async (cache) => {
    const app = await bundlerApp(set, {
      config: `${LIGHT} const { buildDependencies: listed } = config.cache; (listed.config ?? listed).push(path.resolve("tsconfig.json")); config.cache = ${cache};`,
    });
    // Rspack's watcher reuses modules only in this mode.
    app.env.MODE = "development";
    const watcher = app.watch();
    await watcher.next();
    app.edit({ ...tsconfig({ useDefineForClassFields: false }) });
    fs.writeFileSync(app.path("src/foo.js"), 'export default "saved";\n');
    let record = await watcher.next();
    while (!record.modules.rebuilt.includes("src/foo.js")) record = await watcher.next();
    expect(record.stale).toMatchObject([{ ...DEFINE_FIELDS, fix: expect.stringContaining(`Start ${set} again`) }]);

    const ended = new Promise((resolve) => watcher.child.once("close", resolve));
    process.kill(-Number(watcher.child.pid), "SIGKILL");
    await ended;
    await mended(app, TS_MODULES);
  });
});

describe("webpack's readers", { timeout: 300_000 }, () => {
  test("browserslist in package.json, and no alarm for its other keys", async () => {
    const app = await bundlerApp("webpack");
    app.edit({ ".browserslistrc": null });
    const list = (browserslist) =>
      app.editJson("package.json", (manifest) => Object.assign(manifest, { browserslist }));
    list(["chrome 120"]);
    await app.observe();
    list(["chrome 70"]);
    app.editJson("package.json", (manifest) => (manifest.version = "2.0.0"));
    const { stale } = await app.observe();
    expect(stale).toMatchObject([{ file: "package.json", path: ["browserslist"], modules: JS_MODULES }]);

    addToConfig(app, `Object.assign(config.cache, { ${printed(stale[0], "version")} });`);
    await app.observe();
    list(["chrome 120"]);
    await mended(app, JS_MODULES);
  });

  test("a type checker's reads raise no alarm", async () => {
    const app = await bundlerApp("webpack", {
      config: `${LIGHT}
        config.module.rules[1] = { test: /\\.ts$/, loader: "ts-loader", options: { transpileOnly: false } };
        config.plugins.push(new (require("fork-ts-checker-webpack-plugin"))());`,
      files: {
        "tsconfig.json": {
          compilerOptions: { target: "es2022", lib: ["es5"], types: [], skipLibCheck: true },
          include: ["src"],
        },
        "src/unused.ts": "export type Id = string;\n",
      },
    });
    await app.observe();
    app.edit({ "src/unused.ts": "export type Id = number;\n", "src/ts/a.ts": "export class Leaf {}\n" });
    app.editJson("package.json", (manifest) => (manifest.version = "2.0.0"));
    const record = await app.observe();
    expect(record.modules.rebuilt).not.toContain("src/ts/b.ts");
    expect(record.stale).toEqual([]);
  });
});
