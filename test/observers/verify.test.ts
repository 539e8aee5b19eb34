import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { describeSubject } from "@culprit/engine/model";
import { forecastObserved } from "@culprit/observers/forecast";
import { verifyCommand } from "@culprit/observers/verify";
import { expect, test, vi } from "vitest";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { bundlerApp } from "./bundler-app.ts";
import { NpmProject } from "./npm-project.ts";

/** Two modules, under a loader whose `word` option webpack does not track. HOLD stops a cold build as it ends. */
async function tinyApp(more = "") {
  return bundlerApp("webpack", {
    files: {
      "src/index.js": 'import word from "./word.js";\nconsole.log(word);\n',
      "src/word.js": 'export default "WORD";\n',
      "loader.cjs": `module.exports = function (code) {
        const { word } = this.getOptions();
        return code.replace("WORD", word === "dice" ? Math.random() : word);
      };`,
    },
    config: `const fs = require("fs");
      config.module.rules = [{ test: /word/, loader: "./loader.cjs", options: { word: process.env.WORD || "one" } }];
      const isCold = !fs.existsSync("node_modules/.cache/webpack/default-production");
      if (process.env.HOLD && isCold) config.plugins.push((compiler) => compiler.hooks.done.tapAsync("Hold", () => {
        fs.writeFileSync("../held", String(process.pid));
        setInterval(() => {}, 1000);
      }));
      ${more}`,
  });
}

/** The bytes and the time of all that a verify must leave alone. */
function stateOf(app, places = ["dist", "node_modules/.cache", ".culprit"]) {
  const entries = places
    .filter((place) => fs.existsSync(app.path(place)))
    .flatMap((place) => fs.readdirSync(app.path(place), { recursive: true }).map((name) => `${place}/${String(name)}`))
    .filter((file) => !file.startsWith(".culprit/displaced"))
    .map((file) => {
      const stat = fs.statSync(app.path(file), { bigint: true });
      return [file, `${stat.mtimeNs} ${stat.isFile() ? fs.readFileSync(app.path(file), "latin1") : ""}`];
    });
  return Object.fromEntries(entries);
}

async function verified(app, env = {}) {
  const before = stateOf(app);
  const { status, stdout, stderr } = await app.culprit(["verify", "--json", "--", ...app.command], env);
  expect(stateOf(app)).toEqual(before);
  expect(stdout, stderr).not.toBe("");
  expect(stderr).not.toContain("displaced");
  return { exit: status, ...JSON.parse(stdout) };
}

/** A verify that stands in its cold build. */
async function heldVerify(app) {
  const args = [path.join(CHECKOUT, "dist/cli.js"), "verify", "--", ...app.command];
  const child = spawn(process.execPath, args, { cwd: app.root, env: { ...process.env, HOLD: "1" }, stdio: "ignore" });
  const ended = once(child, "exit");
  const builder = await vi.waitUntil(() => fs.existsSync(app.path("../held")) && Number(app.read("../held")), 120_000);
  fs.rmSync(app.path("../held"));
  return { child, ended, builder };
}

test("a right cache passes and a stale one is named, and neither leaves a trace", async () => {
  const app = await tinyApp();
  await app.observe();
  app.write("src/index.js", 'import word from "./word.js";\nconsole.info(word);\n');
  expect(await verified(app)).toMatchObject({ exit: 0, status: "ok", record: { id: 0, previous: 1 } });

  const stale = await verified(app, { WORD: "two" });
  expect(stale).toMatchObject({ exit: 1, status: "stale", outputs: [{ name: "main.js", verdict: "stale" }] });
  expect(stale.suspects).toMatchObject([{ module: "src/word.js", verdict: "stale" }]);
  expect(JSON.stringify(stale.suspects[0].missed)).toMatch(/word/i);

  // The cache is still the one that build 1 left, and the record knows it.
  expect(await app.observe()).toMatchObject({ id: 2, causes: [{ kind: "file", file: "src/index.js" }] });
});

test("output that differs in every cold build is nondeterministic, not stale", async () => {
  const app = await tinyApp();
  app.env.WORD = "dice";
  await app.observe();
  const { status, stdout } = await app.culprit(["verify", "--", ...app.command]);
  expect(status).toBe(1);
  expect(stdout).toContain("The build is nondeterministic");
  expect(stdout).toContain("src/word.js differs from one cold build to the next.");
});

test("Ctrl-C puts everything back at once, and a kill at the next run", async () => {
  const app = await tinyApp();
  await app.observe();
  app.write("src/index.js", 'import word from "./word.js";\nconsole.info(word);\n');
  const before = stateOf(app);

  const interrupted = await heldVerify(app);
  expect((await app.culprit(["verify", "--", ...app.command])).stderr).toContain("Another verify is running");
  interrupted.child.kill("SIGINT");
  expect(await interrupted.ended).toEqual([130, null]);
  expect(stateOf(app)).toEqual(before);

  const killed = await heldVerify(app);
  killed.child.kill("SIGKILL");
  process.kill(killed.builder, "SIGKILL");
  await killed.ended;
  app.write("dist/notes.txt", "written since");
  expect((await app.culprit(["run", "--", "true"])).stderr).toContain("A verify was cut short");
  expect(stateOf(app)).toEqual(before);
  const displaced = fs.readdirSync(app.path(".culprit/displaced"), { recursive: true });
  expect(displaced).toContainEqual(expect.stringMatching(/dist\/notes\.txt$/));
});

test("a source that is saved in the output folder meanwhile is not lost", async () => {
  const app = await tinyApp(`config.output = { path: path.resolve("src") };
    if (process.env.SAVE) fs.writeFileSync("src/notes.txt", process.env.SAVE);`);
  await app.observe();
  app.write(".culprit/displaced/verify-1/earlier.txt", "earlier");
  const { stderr } = await app.culprit(["verify", "--", ...app.command], { SAVE: "saved" });
  expect(stderr).toContain("Their new versions are in .culprit/displaced/verify-2.");
  expect(fs.readdirSync(app.path(".culprit/displaced/verify-2/src"))).toEqual(["notes.txt"]);
  expect(app.read(".culprit/displaced/verify-2/src/notes.txt")).toBe("saved");
  expect(app.read(".culprit/displaced/verify-1/earlier.txt")).toBe("earlier");
});

test("a project that was never built is left unbuilt, and one with no cache has nothing to verify", async () => {
  const app = await tinyApp("if (process.env.OFF) config.cache = false;");
  expect((await app.culprit(["verify", "--", ...app.command])).status).toBe(0);
  const { status, stderr } = await app.culprit(["verify", "--", ...app.command], { OFF: "1" });
  expect([status, stderr]).toEqual([2, expect.stringContaining("webpack keeps no cache on disk")]);
  expect(Object.keys(stateOf(app))).toEqual([".culprit/.gitignore"]);
  expect(["dist", "node_modules/.cache"].filter((place) => fs.existsSync(app.path(place)))).toEqual([]);
});

test("where a script drops the preload, the plugin's builds count for run and stay out of verify's history", async () => {
  const plugin = JSON.stringify(path.join(CHECKOUT, "dist/webpack.cjs"));
  const app = await tinyApp(`config.plugins.push(new (require(${plugin}).CulpritPlugin)());`);
  app.command = ["env", "NODE_OPTIONS=--no-warnings", ...app.command];
  expect(await app.observe()).toMatchObject({ id: 1 });
  expect(await verified(app)).toMatchObject({ exit: 0, status: "ok" });
});

test("a task of Turborepo that reads an ignored file is found stale, and an edit is forecast", async () => {
  const project = new NpmProject(
    await installedTools("turbo"),
    {
      "package.json": { name: "root", packageManager: "npm@10.0.0", workspaces: ["lib"] },
      "turbo.json": { tasks: { build: { outputs: ["out/**"] } } },
      ".gitignore": "node_modules\nout\n.turbo\nlocal.txt\n",
      "lib/package.json": { name: "lib", scripts: { build: "mkdir -p out && cat index.js local.txt >out/all.txt" } },
      "lib/index.js": "1",
      "lib/local.txt": "one",
    },
    { TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1", TURBO_DAEMON: "false" },
  );
  await project.install();
  await project.unobserved("git", "init", "-q");
  // As on a machine that keeps its caches on another disk.
  fs.mkdirSync(project.path("../caches"));
  fs.mkdirSync(project.path(".turbo"));
  fs.symlinkSync("../../caches", project.path(".turbo/cache"));
  const command = ["turbo", "run", "build"];
  const { record } = await project.observed(...command);
  const { root, env } = project;
  const verify = () => verifyCommand({ root, env, command, stdio: "ignore", signal: new AbortController().signal });
  const state = () => stateOf(project, ["../caches", "lib/out", ".culprit"]);
  const before = state();

  expect(await verify()).toMatchObject({ status: "ok" });
  project.write("lib/local.txt", "two");
  expect(await verify()).toMatchObject({ status: "stale", outputs: [{ name: "lib/out/all.txt" }] });
  expect(state()).toEqual(before);

  project.write("lib/index.js", "2");
  const { causes, modules } = forecastObserved(root, record);
  expect([causes.map(describeSubject), modules.rebuilt]).toEqual([["lib/index.js"], ["lib#build"]]);
});
