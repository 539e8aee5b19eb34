import { createHash } from "node:crypto";
import fs from "node:fs";
import { compareBuilds, describeSubject, forecastChanges } from "@culprit/engine/model";
import { beforeAll, expect, test } from "vitest";
import { installedTools } from "../support/tools.ts";
import { causesIn, NpmProject } from "./npm-project.ts";
import { storedText } from "./stored.ts";

const LIB = "packages/lib/package.json";
let tools;
beforeAll(async () => void (tools = await installedTools("turbo")));

/** `app` depends on `lib`; `solo` stands alone. */
async function repository(scripts = {}) {
  const files = {
    "package.json": {
      name: "root",
      version: "1.0.0",
      packageManager: "npm@10.0.0",
      workspaces: ["packages/*"],
      scripts: { build: "turbo run build" },
    },
    "turbo.json": {
      globalEnv: ["GLOBAL"],
      tasks: { build: { dependsOn: ["^build"], outputs: ["dist/**"], env: ["API", "NODE_OPTIONS"] } },
    },
    ".gitignore": "node_modules\ndist\n.turbo\n.env\n",
  };
  const project = new NpmProject(tools, files, {
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
    TURBO_DAEMON: "false",
    API: "first-secret",
    GLOBAL: "a",
  });
  const tick = `file:../../vendor/tick-1.0.0.tgz`;
  project.pack("tick", "1.0.0");
  for (const [name, dependencies] of Object.entries({ lib: { tick }, app: { lib: "*" }, solo: {} })) {
    const build = `mkdir -p dist && cp index.js dist/`;
    const manifest = { name, version: "1.0.0", dependencies, scripts: scripts[name] ?? { build } };
    project.write(`packages/${name}/package.json`, manifest);
    project.write(`packages/${name}/index.js`, "1");
  }
  await project.install();
  await project.unobserved("git", "init", "-q");
  return project;
}

/** Runs the build, and holds the record to the misses that Turborepo itself printed. */
async function build(project, ...command) {
  const result = await project.observed(...(command.length > 0 ? command : ["turbo", "run", "build"]));
  const missed = [...result.log.matchAll(/^(\w+):build: cache (?:miss|bypass)/gm)].map(([, name]) => `${name}#build`);
  expect(result.remarks).toEqual([]);
  expect(result.record.modules.rebuilt).toEqual(missed.sort());
  expect(result.record.stale).toEqual([]);
  return result.record;
}

const forecast = (record, change) => forecastChanges(record, [{ change: "changed", ...change }]).modules.rebuilt;

test("each edit of a repository is given as the cause of the tasks that it made miss", async () => {
  const project = await repository();
  const { env } = project;
  let record = await build(project, "npm", "run", "build");
  expect(record.causes).toMatchObject([{ name: "empty", note: expect.stringContaining("baseline") }]);
  const after = async (edit, causes, ignored = []) => {
    await edit();
    const previous = record;
    record = await build(project);
    expect.soft(causesIn(record), String(edit)).toEqual(causes);
    expect.soft(record.ignored.map(describeSubject), String(edit)).toEqual(ignored);
    return previous;
  };
  const foreseen = async (edit, causes) => {
    const previous = await after(edit, causes);
    expect.soft(forecast(previous, record.causes[0]), String(edit)).toEqual(record.modules.rebuilt);
  };

  await after(() => {}, []);
  await after(() => fs.utimesSync(project.path("packages/lib/index.js"), 1, 1), []);
  await after(() => (env.OTHER = "b"), []);
  await after(() => project.write("packages/lib/.env", "A=1"), []);
  await after(() => project.edit("turbo.json", ({ tasks }) => (tasks.lint = {})), [], ["turbo.json › tasks.lint"]);
  await after(() => project.edit("package.json", (root) => (root.version = "1.0.1")), [], ["package.json › version"]);
  await after(() => project.edit("package.json", (root) => (root.scripts.x = "y")), [], ["package.json › scripts.x"]);

  await foreseen(
    () => project.edit(LIB, (lib) => (lib.version = "1.0.1")),
    [`${LIB} › version: 1.0.0 → 1.0.1, needless, 2`],
  );
  await foreseen(
    () => project.edit(LIB, (lib) => (lib.scripts.lint = "y")),
    [`${LIB} › scripts.lint: added y, needless, 2`],
  );
  await foreseen(
    () => project.write(LIB, JSON.stringify(JSON.parse(project.read(LIB)))),
    [`${LIB}: changed, needless, 2`],
  );
  await foreseen(
    () => project.write("packages/lib/index.js", "2"),
    ["packages/lib/index.js: changed, partly-needless, 2"],
  );
  expect(record.reruns.find(({ id }) => id === "run app#build").via).toEqual(["run lib#build"]);
  expect(record.outputs.filter(({ change }) => change !== "same")).toMatchObject([
    { file: "packages/lib/dist/index.js" },
  ]);

  await after(() => project.write("packages/lib/README.md", "x"), ["packages/lib/README.md: added, needless, 2"]);
  const [, inputs] = /set tasks\.build\.inputs in turbo\.json to (.*)\.$/.exec(record.causes[0].fix);
  project.edit("turbo.json", ({ tasks }) => (tasks.build.inputs = JSON.parse(inputs)));
  record = await build(project);
  await after(() => project.write("packages/lib/README.md", "y"), []);

  await foreseen(
    () => project.install("-w", "lib", project.pack("tick", "1.1.0")),
    ["package tick: 1.0.0 → 1.1.0, needless, 2"],
  );
  await foreseen(() => (env.API = "second-secret"), ["variable API: hidden → hidden, needless, 3"]);
  await foreseen(() => (env.GLOBAL = "b"), ["variable GLOBAL: hidden → hidden, needless, 3"]);
  await foreseen(
    () => project.edit("turbo.json", ({ tasks }) => tasks.build.outputs.push("out/**")),
    ['turbo.json › tasks.build.outputs: ["dist/**"] → ["dist/**","out/**"], needless, 3'],
  );
  await foreseen(
    () => project.edit("package.json", (root) => (root.engines = { node: ">=20" })),
    ["package.json › engines.node: added >=20, needless, 3"],
  );
  await after(
    () => project.install("-D", project.pack("unused", "2.0.0")),
    ["package unused: added 2.0.0, needless, 3"],
  );
  project.edit("package.json", (root) => (root.devDependencies.solo = "*"));
  await after(() => project.install(), ["package.json › devDependencies.solo: added *, needless, 3"]);
  await foreseen(
    () => project.write("packages/solo/index.js", "3"),
    ["packages/solo/index.js: changed, partly-needless, 3"],
  );
  await after(() => project.remove(".turbo/cache"), ["evicted from the cache, needless, 3"]);

  expect(fs.existsSync(project.path(".turbo/runs"))).toBe(false);
  const stored = storedText(project);
  expect(stored).toContain("API");
  for (const secret of ["first-secret", "second-secret"]) {
    expect(stored).not.toContain(secret);
    expect(stored).not.toContain(createHash("sha256").update(secret).digest("hex"));
  }
}, 600_000);

test("hashes are the same with and without Culprit, and a run in between is noticed", async () => {
  const project = await repository();
  const only = ["turbo", "build", "--filter", "solo"];
  for (const options of [undefined, "--no-warnings"]) {
    project.env.NODE_OPTIONS = options;
    expect((await build(project, ...only)).modules.rebuilt).toEqual(["solo#build"]);
    expect(await project.unobserved(...only)).toContain("cache hit");
  }

  project.env.API = "other";
  await project.unobserved(...only);
  project.env.GLOBAL = "other";
  expect(causesIn(await build(project, ...only, "--summarize"))).toContain("unobserved build, needed, 0");
  expect(fs.readdirSync(project.path(".turbo/runs"))).toHaveLength(1);
  expect(causesIn(await build(project, ...only, "--force"))).toEqual(["cache turned off, needless, 1"]);
  expect(fs.readdirSync(project.path(".turbo/runs"))).toHaveLength(1);
});

test("a package without the script hands its change on to the tasks that depend on it", async () => {
  const project = await repository({ lib: {}, solo: {} });
  const first = await build(project);
  const change = { kind: "file", file: "packages/lib/index.js" };
  expect(first.modules.total).toBe(1);
  expect(forecast(first, change)).toEqual(["app#build"]);
  project.write(change.file, "2");
  expect((await build(project)).causes).toMatchObject([{ ...change, modules: ["app#build"] }]);

  const ofRoot = { kind: "file", file: "packages/solo/index.js" };
  expect(forecast(first, ofRoot)).toEqual([]);
  project.edit("package.json", (root) => (root.devDependencies = { solo: "*" }));
  await project.install();
  expect(forecast(await build(project), ofRoot)).toEqual(["app#build"]);
  project.write(ofRoot.file, "2");
  expect((await build(project)).causes).toMatchObject([{ ...ofRoot, modules: ["app#build"] }]);
});

test("a repository of one package is explained too", async () => {
  const project = await repository();
  project.remove("packages");
  const scripts = { build: "mkdir -p dist && cp index.js dist/ && true" };
  project.write("package.json", { name: "one", packageManager: "npm@10.0.0", scripts });
  project.write("index.js", "1");
  await project.observed("turbo", "build");
  project.write("index.js", "2");
  const { record } = await project.observed("turbo", "build");
  expect(causesIn(record)).toEqual(["index.js: changed, needed, 1"]);
  expect(record.outputs).toMatchObject([{ file: "dist/index.js", change: "changed" }]);

  const withArguments = await project.observed("turbo", "build", "--", "--token", "hunter2");
  expect(withArguments.record.causes).toMatchObject([{ kind: "option", path: ["arguments"] }]);
  project.env.UNHASHED = "hunter2-unhashed";
  await project.observed("turbo", "build", "--", "--banner=hunter2-unhashed");
  expect(storedText(project)).not.toContain("hunter2");

  project.edit("turbo.json", ({ tasks }) => (tasks.build.cache = false));
  const uncached = await project.observed("turbo", "build");
  expect(uncached.record).toMatchObject({ causes: [{ kind: "uncacheable" }], outputs: [] });
});

test("a failed task and a broken turbo.json leave failed records, and lose nothing", async () => {
  const project = await repository({ lib: {}, app: {}, solo: { build: "exit 3" } });
  const failed = await project.observed("turbo", "run", "build");
  expect(failed.status).toBe(3);
  expect(failed.record).toMatchObject({ status: "failed", errors: [{ message: "solo#build exited with status 3." }] });
  expect((await build(project)).causes).toMatchObject([{ note: expect.stringContaining("failed last time") }]);

  const config = project.read("turbo.json");
  project.write("turbo.json", "{");
  expect((await build(project)).status).toBe("failed");
  project.write("turbo.json", config);
  project.replace("packages/solo/package.json", "exit 3", "true");
  const mended = await build(project);
  expect(causesIn(mended)).toEqual(["packages/solo/package.json › scripts.build: exit 3 → true, needed, 1"]);
});

test("a version that is not known runs as it would, and gets one line", async () => {
  const project = new NpmProject(tools, {
    "node_modules/turbo/package.json": { version: "1.2.0" },
    "node_modules/turbo/bin/turbo": "console.log(process.argv.slice(2).join(' '))",
  });
  expect(await project.observed("node", "node_modules/turbo/bin/turbo", "run", "build")).toMatchObject({
    log: "run build\n",
    records: [],
    remarks: ["Turborepo 1.2.0 ran unobserved: Culprit knows version 2."],
  });
});

test("two checkouts are told apart by a variable and line endings, and their tasks by the hashes that follow", async () => {
  const [mine, ci] = await Promise.all([repository(), repository()]);
  mine.write("packages/lib/index.js", "1\n");
  ci.write("packages/lib/index.js", "1\r\n");
  ci.env.API = "second-secret";
  const { inputs, tasks } = compareBuilds(await build(mine), await build(ci));
  expect(inputs).toMatchObject([
    { kind: "env", name: "API" },
    { file: "packages/lib/index.js", lineEndings: { before: "LF", after: "CRLF" } },
  ]);
  expect(tasks.map(describeSubject)).toEqual(["app#build", "lib#build", "solo#build"]);
});
