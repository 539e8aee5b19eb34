import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describeSubject, forecastChanges } from "@culprit/engine/model";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { run } from "../support/command-line.ts";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { causesIn, NpmProject } from "./npm-project.ts";
import { storedText } from "./stored.ts";

const CLI = path.join(CHECKOUT, "dist/cli.js");
const DEPS = "node_modules/.vite/deps";
let tools;
beforeAll(async () => void (tools = await installedTools("vite")));

/** Starts the dev server, loads the app as a browser would, and stops once every dependency is there. */
const serve = () => `
import { createServer } from "${pathToFileURL(path.join(tools, "node_modules/vite/dist/node/index.js")).href}";
const server = await createServer({ server: { middlewareMode: true, ws: false, watch: null } });
const { client } = server.environments;
await client.depsOptimizer.scanProcessing;
await client.transformRequest("/main.js");
await client.waitForRequestsIdle();
await Promise.all(client.depsOptimizer.metadata.depInfoList.map(({ processing }) => processing));
await server.close();
`;

async function app(installed = tools) {
  const project = new NpmProject(installed, {
    "package.json": { name: "app", version: "1.0.0", type: "module", scripts: { optimize: "vite optimize" } },
    "index.html": '<script type="module" src="/main.js"></script>',
    "main.js": 'import tick from "tick";\nimport tock from "tock";\nconsole.log(tick, tock);\n',
    "vite.config.js": "export default {};",
    "serve.js": serve(),
  });
  await project.install(
    project.pack("tick", "1.0.0", { "index.js": 'module.exports = require("./a.js");', "a.js": "exports.a = 1;" }),
    project.pack("tock", "1.0.0", { "index.js": "module.exports = 2;" }),
    project.pack("late", "1.0.0", { "index.js": "module.exports = 3;" }),
  );
  return project;
}

/** Runs Vite, and holds the record to the number of bundles that were written. */
async function start(project, ...command) {
  const stamps = () =>
    (fs.existsSync(project.path(DEPS)) ? fs.readdirSync(project.path(DEPS)) : [])
      .filter((name) => /^(tick|tock|late)\.js$/.test(name))
      .map((name) => name + fs.statSync(project.path(`${DEPS}/${name}`)).mtimeMs);
  const before = stamps();
  const result = await project.observed(...(command.length > 0 ? command : ["node", "serve.js"]));
  expect(result.remarks, result.log).toEqual([]);
  expect(result.record.modules.rebuilt).toHaveLength(stamps().filter((stamp) => !before.includes(stamp)).length);
  return result;
}

test("each start of the dev server says why dependencies were optimised again", async () => {
  const project = await app();
  const configure = (fields) => project.write("vite.config.js", `export default { ${fields} };`);
  let { record } = await start(project);
  expect(record.modules.rebuilt).toEqual(["node_modules/tick/index.js", "node_modules/tock/index.js"]);
  expect(record.causes).toMatchObject([{ name: "empty", note: expect.stringContaining("baseline") }]);
  const after = async (edit, causes, ignored = []) => {
    await edit();
    const { records } = await start(project);
    const foreseen = forecastChanges(record, records[0].causes).modules.rebuilt;
    [record] = records;
    expect.soft(records.map(causesIn), String(edit)).toEqual([causes]);
    expect.soft(record.ignored.map(describeSubject), String(edit)).toEqual(ignored);
    expect.soft(record.stale, String(edit)).toEqual([]);
    expect.soft(foreseen, String(edit)).toEqual(record.modules.rebuilt);
  };

  await after(() => {}, []);
  await after(() => project.edit("package.json", (own) => (own.scripts.x = "y")), [], ["package.json › scripts.x"]);
  await after(() => project.edit("package.json", (own) => (own.version = "1.0.1")), [], ["package.json › version"]);
  await after(() => configure('define: { A: "1" }'), []);
  await after(() => project.install(), ["node_modules/.package-lock.json › version: 1.0.0 → 1.0.1, needless, 2"]);
  const alias = 'resolve: { alias: { ui: "/src" } }';
  await after(() => configure(alias), ["option resolve.alias.ui: added /src, needless, 2"]);
  await after(() => configure(`${alias}, plugins: [{ name: "noop" }]`), ["option plugins.noop: added, needless, 2"]);
  const newer = project.pack("tock", "1.1.0", { "index.js": "module.exports = 22;" });
  await after(() => project.install(newer), ["package tock: 1.0.0 → 1.1.0, partly-needless, 2"]);
  await after(
    () => project.install("-D", project.pack("unused", "2.0.0")),
    ["package unused: added 2.0.0, needless, 2"],
  );

  project.write("node_modules/tick/a.js", 'exports.a = "patched";');
  for (const _start of ["first", "second"]) {
    ({ record } = await start(project));
    expect(project.read(`${DEPS}/tick.js`)).not.toContain("patched");
    expect(record.causes).toEqual([]);
    expect(record.stale).toMatchObject([{ file: "node_modules/tick/a.js", modules: ["node_modules/tick/index.js"] }]);
  }
  const verified = await run(process.execPath, [CLI, "verify", "--json", "--", "node", "serve.js"], {
    cwd: project.root,
    env: project.env,
  });
  expect(verified.status, verified.stderr).toBe(1);
  expect(verified.stdout).toContain("node_modules/tick/a.js");
  const [flag] = /--\w+/.exec(record.stale[0].fix);
  ({ record } = await start(project, "vite", "optimize", flag));
  expect(causesIn(record)).toEqual(["cache turned off, partly-needless, 2"]);
  expect(project.read(`${DEPS}/tick.js`)).toContain("patched");
  await after(() => {}, []);

  project.replace("main.js", "console", 'import "late";\nconsole');
  const { records } = await start(project);
  expect(records.map(causesIn)).toEqual([[], ["package late: added, partly-needless, 3"]]);
}, 600_000);

test.each(["vite", "vite-7"])("a running server of %s leaves a record each time that it bundles", async (set) => {
  const project = await app(await installedTools(set));
  await project.install(project.pack("broken", "1.0.0", { "index.js": 'require("./a.js");', "a.js": "(;" }));
  project.write("lazy.js", 'import "late";');
  project.write("bad.js", 'import "broken";');
  await start(project, "vite", "optimize");
  await project.install(project.pack("tock", "1.1.0", { "index.js": "module.exports = 22;" }));

  const records = [];
  const stop = new AbortController();
  const command = ["vite", "--host", "127.0.0.1", "--port", "0"];
  const running = project.observedWith({ records, signal: stop.signal }, command);
  onTestFinished(async () => {
    stop.abort();
    await running;
  });
  const patiently = { timeout: 120_000 };
  const log = path.join(project.env.HOME, "log");
  const address = await vi.waitUntil(() => /http:\/\/127.0.0.1:\d+/.exec(fs.readFileSync(log, "utf8"))?.[0], patiently);
  const recordAfter = async (file, index) => {
    await (await fetch(`${address}/${file}`)).text();
    return vi.waitUntil(() => records[index], patiently);
  };

  // Vite 8 gives its server one more plugin than `vite optimize`, and that is a cause too.
  expect(causesIn(await recordAfter("main.js", 0))).toContain("package tock: 1.0.0 → 1.1.0, partly-needless, 2");
  expect(causesIn(await recordAfter("lazy.js", 1))).toEqual(["package late: added, partly-needless, 3"]);
  const failed = await recordAfter("bad.js", 2);
  expect(failed).toMatchObject({ status: "failed", errors: [{ message: expect.stringContaining("broken") }] });
});

test("`vite optimize` shares its cache with unobserved runs, and tells what became of it", async () => {
  const project = await app();
  const causes = async () => causesIn((await start(project, "vite", "optimize")).record);
  await start(project, "npm", "run", "optimize");
  expect(await project.unobserved("vite", "optimize")).toContain("Hash is consistent");
  expect(await causes()).toEqual([]);

  project.env.KEY = "hunter2-hunter2";
  project.write(
    "vite.config.js",
    `import fs from "node:fs";
    export default { resolve: { conditions: [process.env.KEY, fs.readFileSync(".env.test", "utf8").split("=")[1]] } };`,
  );
  project.write(".env.test", "OF_FILE=hunter2-of-file");
  expect(await causes()).toEqual([expect.stringMatching(/^option resolve.conditions: .* → \["\[hidden/)]);
  expect(storedText(project)).not.toContain("hunter2");

  project.write("patches/tick.patch", "");
  expect(await causes()).toEqual(["patches/tick.patch: added, needless, 2"]);

  project.write("vite.config.js", "export default {};");
  await project.unobserved("vite", "optimize");
  expect(await causes()).toEqual(["unobserved build, needed, 0"]);
  project.remove(DEPS);
  expect(await causes()).toEqual(["cache cleared, needless, 2"]);
  project.write(`${DEPS}/_metadata.json`, "{");
  expect(await causes()).toEqual(["damaged cache, needless, 2"]);

  await project.install(project.pack("tock", "2.0.0", { "index.js": "module.exports = (;" }));
  const { status, record } = await start(project, "vite", "optimize");
  expect(status).toBe(1);
  expect(record).toMatchObject({ status: "failed", errors: [{ message: expect.stringContaining("tock") }] });
  expect(causesIn(record)).toEqual(["package tock: 1.0.0 → 2.0.0, needed, 0"]);
});

test("`vite build` builds as it would, and gets one line", async () => {
  const project = new NpmProject(tools, { "index.html": "<p>Hello</p>" });
  const { status, records, remarks } = await project.observed("vite", "build");
  expect({ status, records }).toEqual({ status: 0, records: [] });
  expect(remarks).toEqual([expect.stringContaining("`vite build` keeps no cache")]);
  expect(project.read("dist/index.html")).toContain("Hello");
});

test("a version that is not known gets one line", async () => {
  const project = new NpmProject(tools, {
    "node_modules/vite/package.json": { version: "4.5.0" },
    "node_modules/vite/bin/vite.js": "",
  });
  const { remarks } = await project.observed("node", "node_modules/vite/bin/vite.js");
  expect(remarks).toEqual([expect.stringContaining("Vite 4.5.0 ran unobserved")]);
});
