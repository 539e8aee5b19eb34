// Kinds of cache, compiler and module, on an app with no Babel so that each build is quick.
import fs from "node:fs";
import { expect, test } from "vitest";
import { bundlerApp, CONFIG } from "./bundler-app.ts";

const LONG = { timeout: 300_000 };
const CACHE = "node_modules/.cache";

function plainApp(config = "", files = {}, set = "webpack", linked = true) {
  return bundlerApp(set, {
    linked,
    config: `config.module.rules = []; config.plugins.shift();\n${config}`,
    files: { "src/index.js": 'import "./api.js";\nimport "./effect.js";\n', ...files },
  });
}
const edit = (app, file = "src/effect.js") => app.write(file, `${app.read(file)}globalThis.more = 1;\n`);
const edited = (file = "src/effect.js") => ({ kind: "file", file, modules: [file], verdict: "needed" });
const saying = (text) => expect.stringContaining(text);
const causesOf = ({ causes }) => causes.toSorted((a, b) => (`${a.kind}${a.file}` < `${b.kind}${b.file}` ? -1 : 1));
const history = async (app) => JSON.parse((await app.culprit(["history", "--json"])).stdout);

test("a cache holds with and without us, and a write that we missed withholds verdicts", LONG, async () => {
  const app = await plainApp();
  await app.unobserved();
  const outputs = app.outputs();
  const first = await app.observe();
  expect(first.modules.rebuilt).toEqual([]);
  expect(first.causes).toMatchObject([{ kind: "cache", note: saying("baseline") }]);
  expect(app.outputs()).toEqual(outputs);

  edit(app);
  expect((await app.observe()).causes).toMatchObject([edited()]);
  await app.unobserved();
  expect(app.counted()).toEqual([]);

  const observedText = app.read("src/effect.js");
  edit(app);
  await app.unobserved();
  // Against our record alone, this would be a needless rebuild of an unchanged file.
  app.write("src/effect.js", observedText);
  const after = await app.observe();
  expect(causesOf(after)).toMatchObject([
    { kind: "cache", name: "unobserved" },
    { ...edited(), cameOutSame: 0 },
  ]);
  expect((await app.observe()).causes).toEqual([]);
});

test("a cache that was deleted, by hand or by an install, outdated or damaged", LONG, async () => {
  const app = await plainApp("", {}, "webpack-5.75", false);
  await app.observe();
  app.edit({ [CACHE]: null });
  expect((await app.observe()).causes).toMatchObject([
    { name: "cleared", note: expect.not.stringContaining("npm ci") },
  ]);

  // What npm ci leaves: a new node_modules, with a new list of its contents.
  app.edit({ [CACHE]: null, "node_modules/.package-lock.json": app.read("node_modules/.package-lock.json") });
  expect((await app.observe()).causes).toMatchObject([
    { name: "cleared", note: saying("npm ci"), verdict: "needless" },
  ]);

  app.bump("webpack", "5.999.0");
  expect((await app.observe()).causes).toMatchObject([{ kind: "tool", name: "webpack", after: "5.999.0" }]);

  fs.writeFileSync(app.path(`${CACHE}/webpack/default-production/index.pack`), "not a pack");
  expect((await app.observe()).causes).toContainEqual(expect.objectContaining({ name: "corrupt" }));
});

test.each(["webpack", "webpack-5.75"])("context modules and uncacheable loaders, in %s", LONG, async (set) => {
  const rule = 'config.module.rules = [{ test: /effect/, use: ["./build/fine.cjs", "./build/always.cjs"] }];';
  const files = {
    "src/index.js": 'import "./effect.js";\nconsole.log(require.context("./pages", true, /\\.js$/));\n',
    "src/pages/a.js": "export default 1;\n",
    "build/fine.cjs": "module.exports = (code) => code;\n",
    "build/always.cjs": "module.exports = function (code) { this.cacheable(false); return code; };\n",
  };
  const app = await plainApp(rule, files, set);
  await app.observe();
  app.write("src/pages/b.js", "export default 2;\n");
  expect(causesOf(await app.observe())).toMatchObject([
    { kind: "glob", file: "src/pages/b.js", change: "added", modules: ["src/pages", "src/pages/b.js"] },
    { kind: "uncacheable", name: "build/always.cjs", modules: ["src/effect.js"], verdict: "needless" },
  ]);

  edit(app, "build/fine.cjs");
  expect((await app.observe()).causes).toMatchObject([{ kind: "tool", name: "build/fine.cjs", verdict: "needless" }]);
});

test("an install gives package causes, with what pulled them in", LONG, async () => {
  const installed = (folder, version, code, dependencies = {}) => ({
    [`node_modules/${folder}/package.json`]: { name: folder.split("/").at(-1), version, dependencies },
    [`node_modules/${folder}/index.js`]: code,
  });
  const outer = 'export { default } from "inner";\n';
  const app = await plainApp(
    'config.snapshot = { managedPaths: [path.resolve("node_modules"), path.join(require.resolve("webpack"), "../../..")] };',
    {
      "src/index.js": 'import a from "outer";\nimport b from "inner";\nconsole.log(a, b);\n',
      ...installed("outer", "1.0.0", outer, { inner: "1" }),
      ...installed("inner", "1.0.0", "export default 1;\n"),
    },
  );
  await app.observe();
  app.edit({
    ...installed("outer", "2.0.0", outer, { inner: "2" }),
    ...installed("outer/node_modules/inner", "2.0.0", 'export { default } from "./more.js";\n'),
    "node_modules/outer/node_modules/inner/more.js": "export default 2;\n",
  });
  app.editJson("package.json", (manifest) => (manifest.dependencies.outer = "2"));
  const { causes, ignored } = await app.observe();
  const nested = "node_modules/outer/node_modules/inner";
  expect(causes.toSorted((a, b) => a.name.localeCompare(b.name))).toMatchObject([
    {
      kind: "package",
      name: "inner",
      before: "1.0.0",
      after: "2.0.0",
      modules: [`${nested}/index.js`, `${nested}/more.js`],
      note: expect.stringMatching(/now taken from node_modules\/outer.*Required by outer/),
    },
    { kind: "package", name: "outer", after: "2.0.0", note: "Required by package.json." },
  ]);
  expect(ignored).toEqual([]);
});

test("derived options are folded under their origin", LONG, async () => {
  const define =
    'config.plugins.push(new bundler.DefinePlugin({ V: JSON.stringify(require("./package.json").version) }));';
  const app = await plainApp(define, { "src/effect.js": "globalThis.v = V;\n" });
  await app.observe();
  app.write(".browserslistrc", "ie 11\n");
  expect((await app.observe()).causes).toMatchObject([
    { kind: "key", file: ".browserslistrc", modules: [], note: expect.stringMatching(/^It sets .*environment.* more/) },
  ]);

  app.editJson("package.json", (manifest) => (manifest.version = "1.0.1"));
  edit(app, "src/api.js");
  expect(causesOf(await app.observe())).toMatchObject([
    edited("src/api.js"),
    { kind: "key", path: ["version"], note: saying("define.V"), cameOutSame: 1, verdict: "partly-needless" },
  ]);
});

test("with no persistent cache, edits are told from the rest, and phases are wall time", LONG, async () => {
  const app = await plainApp("config.cache = false; config.optimization.minimize = true;");
  await app.observe();
  edit(app);
  const record = await app.observe();
  expect(causesOf(record)).toMatchObject([
    { kind: "cache", name: "disabled", modules: ["src/api.js", "src/index.js"], verdict: "needless" },
    edited(),
  ]);
  expect(record.phases.map(({ name }) => name)).toEqual([
    "start",
    "compile",
    "link",
    "plugins",
    "minify",
    "write output",
  ]);
  const sum = (list, field) => list.reduce((total, item) => total + item[field], 0);
  // Each phase is rounded by itself.
  expect(Math.abs(sum(record.phases, "ms") - record.durationMs)).toBeLessThanOrEqual(record.phases.length);
  expect(sum(app.detailed(record).graph.modules, "ms")).toBeLessThanOrEqual(record.phases[1].ms + 1);
  expect(record.cacheSavedMs).toBeUndefined();
});

test("the history shows what the cache saved, net of writing it", LONG, async () => {
  const app = await plainApp();
  const [cold, warm] = [await app.observe(), await app.observe()];
  const writingMs = cold.phases.find(({ name }) => name === "write cache").ms;
  expect(Math.abs(cold.cacheSavedMs + writingMs)).toBeLessThanOrEqual(1);
  expect(Math.abs(warm.cacheSavedMs - (cold.durationMs - writingMs - warm.durationMs))).toBeLessThanOrEqual(2);
  expect((await history(app)).trends.cacheSavedMs).toBe(cold.cacheSavedMs + warm.cacheSavedMs);
  expect((await app.culprit(["history"])).stdout).toMatch(/The cache (saved|cost) about/);
});

test("several compilers each have their own series, with their child compilations", LONG, async () => {
  const app = await plainApp("", { "src/page.html": "<p>one</p>\n" });
  const two = `const Html = require("html-webpack-plugin");
module.exports = [
  { ...config, name: "web", plugins: [...config.plugins, new Html({ template: "src/page.html" })] },
  { ...config, name: "node", entry: "./src/effect.js", output: { path: path.resolve("dist-node") } },
];\n`;
  app.write(CONFIG, app.read(CONFIG) + two);
  await app.tryObserve();
  app.write("src/page.html", "<p>two</p>\n");
  await app.tryObserve();
  const { builds } = await history(app);
  const [web, node] = ["web", "node"].map((name) => builds.filter(({ target }) => target === name));
  expect([web[0].previous, node[0].previous]).toEqual([web[1].id, node[1].id]);
  expect(web[0].causes).toMatchObject([edited("src/page.html")]);
  expect(node[0].causes).toEqual([]);
});

test("two targets that share a cache are told so, and a name for each ends it", LONG, async () => {
  const targets = `const side = process.env.SIDE;
config.output.path = path.resolve(side);
config.plugins.push(new bundler.DefinePlugin({ [side.toUpperCase()]: "true" }));
if (process.env.NAMED) config.cache.name = side;`;
  const app = await plainApp(targets);
  const switchBack = async (env) => {
    const first = await app.observe({ ...env, SIDE: "client" });
    await app.observe({ ...env, SIDE: "server" });
    return [first, await app.observe({ ...env, SIDE: "client" })];
  };
  const [, shared] = await switchBack({});
  expect(shared.modules.rebuilt).toHaveLength(3);
  expect(shared.causes).toContainEqual(
    expect.objectContaining({ note: saying("share this cache"), fix: saying("cache.name") }),
  );

  const [first, named] = await switchBack({ NAMED: "yes" });
  expect(named).toMatchObject({ previous: first.id, causes: [], modules: { rebuilt: [] } });
});

test("two compilers that share a cache are told so", LONG, async () => {
  const app = await plainApp('config.name = config.cache.version = process.env.SIDE; config.cache.name = "both";');
  for (const SIDE of ["client", "server"]) await app.observe({ SIDE });
  expect((await app.observe({ SIDE: "client" })).causes).toMatchObject([
    { kind: "cache", name: "evicted", note: saying("shared with"), fix: saying("cache.name") },
  ]);
});

test.each(["webpack", "webpack-5.75"])("failed builds and configs leave failed records, in %s", LONG, async (set) => {
  const app = await plainApp("", {}, set);
  await app.observe();
  const [config, source] = [app.read(CONFIG), app.read("src/effect.js")];
  app.write(CONFIG, 'throw new Error("no such setting");');
  expect(await app.tryObserve()).toMatchObject({
    status: 2,
    record: { status: "failed", previous: 1, errors: [{ file: CONFIG, message: saying("no such setting") }] },
  });

  app.edit({ [CONFIG]: config, "src/effect.js": "\nlet let;\n" });
  expect(await app.tryObserve()).toMatchObject({
    status: 1,
    record: { status: "failed", errors: [{ file: "src/effect.js" }], causes: [edited()] },
  });
  app.write("src/effect.js", source);
  expect((await app.observe()).causes).toMatchObject([edited()]);
});

test("a watcher with a memory cache has a record for each rebuild", LONG, async () => {
  const app = await plainApp('config.cache = { type: "memory" };');
  const watcher = app.watch(undefined, { MODE: "development" });
  expect((await watcher.next()).modules.rebuilt).toHaveLength(3);
  app.edit({ "src/new.js": "globalThis.fresh = 1;\n", "src/effect.js": 'import "./new.js";\n' });
  expect((await nextRebuild(watcher)).causes).toMatchObject([
    { ...edited(), modules: ["src/effect.js", "src/new.js"] },
  ]);
  edit(app, "src/api.js");
  expect((await nextRebuild(watcher)).causes).toMatchObject([edited("src/api.js")]);
});

test("webpack-dev-server has a record for each hot update, and its late write of the cache is ours", LONG, async () => {
  const app = await plainApp('config.devServer = { host: "127.0.0.1", port: 0, hot: true, static: false };');
  app.env.MODE = "development";
  const serve = [app.command[0], "serve", ...app.command.slice(1)];
  const watcher = app.watch(serve);
  await watcher.next();
  edit(app);
  const update = await nextRebuild(watcher);
  expect(update.causes).toMatchObject([edited()]);
  expect(update.outputs).toMatchObject([{ name: "main.js", change: "changed" }]);

  const closed = new Promise((resolve) => watcher.child.once("close", resolve));
  process.kill(-Number(watcher.child.pid), "SIGINT");
  await closed;
  expect(await app.watch(serve).next()).toMatchObject({ causes: [], modules: { rebuilt: [] } });
});

/** A watcher may also wake for a new folder, and find nothing to compile. */
async function nextRebuild(watcher) {
  const record = await watcher.next();
  return record.modules.rebuilt.length > 0 ? record : nextRebuild(watcher);
}
