import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished, test, vi } from "vitest";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { bundlerApp, CONFIG } from "./bundler-app.ts";

const SMALL = 'config.entry = ["./src/api.js", "./src/ts/a.ts"]; config.module.rules.splice(2, 1);';
const PLUGIN = 'config.plugins.push(new (require("culprit/webpack").CulpritPlugin)());';

async function appWithPlugin(set = "webpack") {
  const app = await bundlerApp(set, { config: SMALL + PLUGIN });
  // As in a real config, it is required before any variable is read.
  app.write(CONFIG, `require("culprit/webpack");\n${app.read(CONFIG)}`);
  fs.symlinkSync(CHECKOUT, app.path("node_modules/culprit"));
  const history = new History(app.root);
  return { app, records: () => history.ids().map((id) => history.read(id)) };
}

/** Puts webpack where the preload does not know it, and builds through its API, as a framework does. */
function carryOwnWebpack(app) {
  fs.renameSync(app.path("node_modules/webpack/lib"), app.path("node_modules/webpack/compiled"));
  fs.symlinkSync("compiled", app.path("node_modules/webpack/lib"));
  app.write(
    "../framework.cjs",
    'require("./app/node_modules/webpack")(require("./app/webpack.config.cjs"), () => {});',
  );
  app.command = [process.execPath, "../framework.cjs"];
}

const findings = ({ modules, causes, stale, ignored }) => ({
  modules,
  stale,
  ignored,
  causes: causes.map(({ costMs: _cost, before: _before, after: _after, hashes: _hashes, ...cause }) => cause),
});

test("in a framework's own webpack it makes the same record with and without `culprit run`", async () => {
  const { app, records } = await appWithPlugin();
  carryOwnWebpack(app);
  const { stdout, stderr } = await app.unobserved({ APP_FLAG: "at-first" });
  expect(stdout + stderr).toBe("");

  app.replace("src/ts/a.ts", "= 0", "= 1");
  await app.unobserved({ APP_FLAG: "on" });
  app.replace("src/ts/a.ts", "= 1", "= 2");
  const underRun = await app.observe({ APP_FLAG: "again" });

  const [, alone, last, ...more] = records();
  expect([last.id, more]).toEqual([underRun.id, []]);
  expect(alone.modules.rebuilt).toEqual(["src/api.js", "src/ts/a.ts"]);
  expect(alone.causes.map(({ name, file }) => name ?? file).sort()).toEqual(["APP_FLAG", "src/ts/a.ts"]);
  const bySubject = (record) => ({ ...record, causes: record.causes.toSorted((a, b) => a.kind.localeCompare(b.kind)) });
  expect(findings(bySubject(underRun))).toEqual(findings(bySubject(alone)));

  await app.unobserved({ APP_FLAG: "again" });
  expect(records().at(-1)).toMatchObject({ modules: { rebuilt: [] }, causes: [] });

  app.configure(SMALL);
  expect(app.outputs()).toEqual(await app.coldOutputs({ APP_FLAG: "again" }));
});

test.each(["webpack", "rspack"])("where the preload finds %s too, a build gets one record", async (set) => {
  const { app, records } = await appWithPlugin(set);
  await app.observe();
  app.replace("src/ts/a.ts", "= 0", "= 1");
  await app.unobserved();
  expect(records()).toMatchObject([{ tool: set }, { tool: set, causes: [{ kind: "file", file: "src/ts/a.ts" }] }]);
});

test("a watcher gets a record for each build", async () => {
  const { app, records } = await appWithPlugin();
  const [program, ...args] = app.command;
  const watcher = spawn(program, [...args, "--watch"], { cwd: app.root, stdio: "ignore" });
  const closed = new Promise((resolve) => watcher.once("close", resolve));
  onTestFinished(async () => {
    watcher.kill("SIGKILL");
    await closed;
  });
  const until = (check) => vi.waitFor(check, { timeout: 120_000 });

  await until(() => expect(records()).not.toEqual([]));
  app.replace("src/ts/a.ts", "= 0", "= 1");
  const edited = { causes: [expect.objectContaining({ file: "src/ts/a.ts", modules: ["src/ts/a.ts"] })] };
  await until(() => expect(records()).toContainEqual(expect.objectContaining(edited)));
});

test("it can be imported, and its type is that of a webpack plugin", async () => {
  const { app } = await appWithPlugin();
  app.write(
    "use.mts",
    `import { CulpritPlugin } from "culprit/webpack";
const plugin: { apply(compiler: { context: string }): void } = new CulpritPlugin();
// @ts-expect-error: an unresolved type would be "any", and accept this.
const wrong: string = new CulpritPlugin();
console.log(typeof plugin.apply, typeof wrong);`,
  );
  const node = (...args) => run(process.execPath, args, { cwd: app.root });
  const tsc = path.join(CHECKOUT, "node_modules/typescript/bin/tsc");
  expect(await node(tsc, "--ignoreConfig", "--strict", "--module", "nodenext", "use.mts")).toMatchObject({ status: 0 });
  expect(await node("use.mjs")).toMatchObject({ stdout: "function object\n" });
});
