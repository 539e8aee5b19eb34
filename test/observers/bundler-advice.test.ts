import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { addToConfig, LIGHT, makeEdit, mended, printed } from "./advice-steps.ts";
import { bundlerApp, CONFIG, TS_MODULES } from "./bundler-app.ts";

const REQUIRE = 'require("./package.json")';

function advised({ causes }) {
  const found = causes.filter(({ fix }) => fix !== undefined);
  expect(found, JSON.stringify(causes)).toHaveLength(1);
  return found[0];
}

let scripts = 0;
function editScripts(app) {
  app.editJson("package.json", (manifest) => (manifest.scripts.lint = `lint ${scripts++}`));
  return app.observe();
}

describe.each(["webpack", "rspack"])("%s", { timeout: 300_000 }, (set) => {
  test("a config that requires all of package.json", async () => {
    const app = await bundlerApp(set, { config: `${LIGHT} config.output.uniqueName = ${REQUIRE}.name;` });
    await app.observe();
    const cause = advised(await editScripts(app));
    expect(cause).toMatchObject({ file: "package.json", path: ["scripts", "lint"], verdict: "needless" });
    expect(cause.fix).toContain(`${CONFIG} requires all of package.json`);
    expect(app.read(CONFIG).split("\n")[cause.at.line - 1]).toContain(REQUIRE);

    makeEdit(app, cause);
    await app.observe();
    expect((await editScripts(app)).modules.rebuilt).not.toContain(TS_MODULES[0]);
  });

  test("no persistent cache, and then one that npm ci deletes", async () => {
    const app = await bundlerApp(set, { config: `${LIGHT} delete config.cache; ${REQUIRE};` });
    const cause = advised(await app.observe());
    expect(cause.fix).toContain(`Each edit of package.json would drop it, as it is required by ${CONFIG}`);
    expect(cause.fix).toContain("./tsconfig.json");
    addToConfig(app, `Object.assign(config, { ${printed(cause, "cache")} });`);
    await app.observe();
    expect((await app.observe()).modules.rebuilt).toEqual([]);

    const reinstall = () => fs.rmSync(app.path("node_modules/.cache"), { recursive: true, force: true });
    reinstall();
    const code = printed(advised(await app.observe()), set === "webpack" ? "cacheDirectory" : "storage");
    addToConfig(app, `Object.assign(config.cache, { ${code} });`);
    await app.observe();
    reinstall();
    expect((await app.observe()).modules.rebuilt).toEqual([]);
  });
});

test("Rspack: package.json is listed, and a value of it is in a loader's options", { timeout: 300_000 }, async () => {
  const app = await bundlerApp("rspack", {
    linked: true,
    config: `${LIGHT} config.module.rules[1].options.banner = "console.log('" + ${REQUIRE}.version + "');";
      config.cache.buildDependencies.push(path.resolve("package.json"));`,
  });
  await app.observe();
  const cause = advised(await editScripts(app));
  expect(cause.fix).toContain("Take it off that list");
  app.write(CONFIG, app.read(CONFIG).replace(REQUIRE, printed(cause, "JSON.parse").replace("fs.", 'require("fs").')));
  addToConfig(
    app,
    `config.cache.buildDependencies.pop(); Object.assign(config.cache, { ${printed(cause, "version")} });`,
  );
  await app.observe();
  expect((await editScripts(app)).modules.rebuilt).not.toContain(TS_MODULES[0]);
  app.editJson("package.json", (manifest) => (manifest.version = "2.0.0"));
  await mended(app, TS_MODULES);
});

describe("webpack", { timeout: 300_000 }, () => {
  test("every chain to package.json, and a value of it in a loader's options", async () => {
    const app = await bundlerApp("webpack", {
      config: `${LIGHT}
        config.module.rules[1].options.banner = "console.log('" + ${REQUIRE}.version + "');";
        config.plugins.push(new (require("size-plugin"))());
        config.cache.buildDependencies.more = ["./package.json"];`,
      files: {
        "node_modules/size-plugin/package.json": { name: "size-plugin", version: "1.0.0" },
        "node_modules/size-plugin/index.js":
          'module.exports = class { constructor(given) { this.limit = (given ?? require("search")("size")).limit; } apply() {} };',
        "node_modules/search/package.json": { name: "search", version: "1.0.0" },
        "node_modules/search/index.js":
          'module.exports = (key) => require(process.cwd() + "/package.json")[key] ?? {};',
      },
    });
    const replace = (from, to) => app.write(CONFIG, app.read(CONFIG).replace(from, to));
    await app.observe();
    const cause = advised(await editScripts(app));
    expect(cause.fix).toContain(`${CONFIG} requires all of package.json`);
    expect(cause.fix).toContain(`${CONFIG} › size-plugin › search requires all of package.json`);
    expect(cause.fix).toContain("cache.buildDependencies lists package.json");
    expect(cause.edit).toBeUndefined();

    replace(REQUIRE, printed(cause, "JSON.parse").replace("fs.", 'require("fs").'));
    replace('["./package.json"]', "[]");
    await app.observe();
    const left = advised(await editScripts(app));
    expect(left.fix).toMatch(/^\S+ › size-plugin › search requires all of package.json, so .* Give size-plugin its/);

    replace('"size-plugin"))()', '"size-plugin"))({})');
    addToConfig(app, `Object.assign(config.cache, { ${printed(cause, "version")} });`);
    await app.observe();
    expect((await editScripts(app)).modules.rebuilt).not.toContain(TS_MODULES[0]);
    app.editJson("package.json", (manifest) => (manifest.version = "2.0.0"));
    await mended(app, TS_MODULES);
  });

  test("an inserted rule that renames modules, and a check of timestamps alone", async () => {
    const app = await bundlerApp("webpack", { config: LIGHT });
    app.env.MODE = "development";
    await app.observe();
    app.touch("src/foo.js");
    const { causes } = await app.observe({ RULE: "1" });
    const of = (file) => advised({ causes: causes.filter(({ modules }) => modules.includes(file)) });
    expect(of(TS_MODULES[0]).inferred).toBe(true);
    expect(of(TS_MODULES[0]).fix).toContain("last in module.rules");

    addToConfig(app, "if (process.env.RULE) config.module.rules.push(...config.module.rules.splice(1, 1));");
    makeEdit(app, of("src/foo.js"));
    await app.observe();
    app.touch("src/foo.js");
    expect((await app.observe({ RULE: "1" })).modules.rebuilt).toEqual([]);
  });

  test("two targets that share a cache", async () => {
    const app = await bundlerApp("webpack", {
      config: `${LIGHT} if (process.env.NEWDEF) config.output.path = path.resolve("dist-server");`,
    });
    await app.observe();
    await app.observe({ NEWDEF: "1" });
    expect(advised(await app.observe()).fix).toContain("Give each target a cache.name of its own");
    addToConfig(app, 'config.cache.name = process.env.NEWDEF ? "server" : "client";');
    await app.observe();
    await app.observe({ NEWDEF: "1" });
    expect((await app.observe()).modules.rebuilt).toEqual([]);
  });

  test("edits to a plain webpack.config.js", async () => {
    const file = "webpack.config.js";
    const app = await bundlerApp("webpack");
    app.write(
      file,
      `module.exports = {
  mode: "development",
  entry: "./src/ts/a.ts",
  cache: { type: "filesystem" },
  module: { rules: [{ test: /\\.ts$/, loader: "esbuild-loader", options: { target: process.env.ES_TARGET ?? "es2022" } }] },
};
`,
    );
    app.command = ["node_modules/.bin/webpack", "-c", file];
    const build = async (env) => (await app.tryObserve(env)).record;
    await build();
    app.write("tsconfig.json", { compilerOptions: { useDefineForClassFields: false } });
    const { stale } = await build({ ES_TARGET: "es2018" });
    expect(stale.map(({ at }) => at)).toMatchObject([1, 2].map(() => ({ file, line: 4 })));
    for (const cause of stale) makeEdit(app, cause);
    await build();

    const rebuiltAndFresh = { stale: [], modules: { rebuilt: ["src/ts/a.ts"] } };
    app.write("tsconfig.json", { compilerOptions: { useDefineForClassFields: true } });
    expect(await build()).toMatchObject(rebuiltAndFresh);
    expect(await build({ ES_TARGET: "es2018" })).toMatchObject(rebuiltAndFresh);
  });

  test("tracing leaves the environment and parsed files as they are", async () => {
    const app = await bundlerApp("webpack", {
      config: `${LIGHT}
        const assert = require("assert"), { inspect } = require("util"), { Worker } = require("worker_threads");
        const text = require("fs").readFileSync("package.json", "utf8"), plain = eval("(" + text + ")");
        for (const manifest of [${REQUIRE}, JSON.parse(text)]) {
          assert.deepStrictEqual(structuredClone(manifest), plain);
          assert.deepStrictEqual(manifest, plain);
          assert.equal(inspect(manifest), inspect(plain));
          manifest.scripts.build = "other";
          assert.equal(manifest.scripts.build, "other");
        }
        process.env.NUMBER = 1;
        assert.strictEqual(structuredClone(process.env).NUMBER, "1");
        assert.strictEqual(structuredClone({ env: process.env }).env.NUMBER, "1");
        assert.equal(require("child_process").execSync("echo $NUMBER").toString(), "1\\n");
        new Worker('require("assert").equal(require("worker_threads").workerData.env.NUMBER, "1")', { eval: true, workerData: { env: process.env } });
        delete process.env.NUMBER;
        assert(!("NUMBER" in process.env));`,
    });
    await mended(app, TS_MODULES);
  });
});
