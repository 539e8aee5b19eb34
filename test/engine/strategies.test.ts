import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { expect, test } from "vitest";
import { Store } from "../../engine/src/store/store.ts";
import { Project } from "../support/project.ts";

const app = {
  "src/index.js": 'import a from "./a.js";\nimport b from "./b.js";\nconsole.log(a, b);\n',
  "src/a.js": 'export default "a1";\n',
  "src/b.js": "export default __B__;\n",
};
const modules = Object.keys(app).sort();
const config = (options) => ({ "culprit.config.json": { define: { __B__: "1", __UNUSED__: "1" }, ...options } });

async function built(options, files = {}) {
  const project = new Project({ ...app, ...config(options), ...files });
  await project.build();
  return project;
}

test("by timestamp, a save of the same bytes rebuilds its module, and is called needless", async () => {
  const project = await built({ cache: { strategy: "timestamp" } });
  expect((await project.build()).causes).toEqual([]);
  const record = await project.rebuild({ "src/a.js": app["src/a.js"] });
  expect(record.causes).toMatchObject([
    { file: "src/a.js", byTimestamp: true, modules: ["src/a.js"], verdict: "needless" },
  ]);
  expect(project.detailed(record).graph.modules.map((module) => module.hash)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect((await project.build()).causes).toEqual([]);
});

test("by timestamp, an edit that keeps size and modification time is still seen", async () => {
  const project = await built({ cache: { strategy: "timestamp" } });
  fs.utimesSync(project.path("src/a.js"), 1e9, 1e9);
  await project.build();
  project.write("src/a.js", 'export default "a2";\n');
  fs.utimesSync(project.path("src/a.js"), 1e9, 1e9);
  expect(await project.printed(await project.build())).toBe("a2 1");
});

test("a build dependency rebuilds everything when it changes or joins its glob", async () => {
  const project = await built({ cache: { buildDependencies: ["tools/*.sh"] } }, { "tools/a.sh": "one" });
  expect((await project.rebuild({ "tools/a.sh": "two" })).causes).toMatchObject([
    { kind: "file", file: "tools/a.sh", modules },
  ]);
  expect((await project.rebuild({ "tools/b.sh": "" })).causes).toMatchObject([
    { kind: "glob", file: "tools/b.sh", modules },
  ]);
});

test.each(["culprit", "esbuild"])("an upgrade of %s is the cause of everything", async (name) => {
  const project = await built();
  const version = project.detailed(await project.build()).snapshot.tools[name];
  // Makes the cache what an older version would have left.
  const store = await Store.open(project.path(".culprit/cache"));
  for (const key of store.keys()) {
    const older = store.get(key).toString().replaceAll(`["tool ${name}","${version}"]`, `["tool ${name}","0.0.1"]`);
    store.put(
      key,
      Buffer.from(
        name === "esbuild" ? older.replace(/(?<="toolchain project"(,|.*?"hash":)")[0-9a-f]{4}/g, "0000") : older,
      ),
    );
  }
  store.commit();
  await store.close();
  expect((await project.rebuild()).causes).toMatchObject([
    { kind: "tool", name, before: "0.0.1", after: version, modules },
  ]);
});

test("past maxSize, old results go first, and the next build misses nothing", async () => {
  const project = await built({ cache: { maxSize: "1MB" }, sourceMap: false });
  for (let edit = 0; edit < 25; edit++) {
    project.write("src/a.js", `export default "${randomBytes(10_000).toString("hex")}";`);
    expect((await project.build()).causes).toMatchObject([{ file: "src/a.js", modules: ["src/a.js"] }]);
  }
  expect(fs.statSync(project.path(".culprit/cache/culprit.mdb")).size).toBeLessThan(1e6);
});

test("results that had to be evicted are rebuilt with that as their cause", async () => {
  const project = await built({ cache: { maxSize: "1KB" } });
  expect((await project.build()).causes).toEqual([]);
  const { causes } = await project.rebuild({ "src/a.js": "export default 2;" });
  expect(causes).toHaveLength(2);
  expect(causes).toContainEqual(expect.objectContaining({ name: "evicted", modules: ["src/b.js", "src/index.js"] }));
});

test("without granular options, an unused define rebuilds every script", async () => {
  const flags = { featureFlags: { granularOptionInvalidation: false } };
  const project = await built(flags);
  const record = await project.rebuild(config({ ...flags, define: { __B__: "1", __UNUSED__: "2" } }));
  expect(record.causes).toMatchObject([{ path: ["define", "__UNUSED__"], modules, verdict: "needless" }]);
});

test("without key tracking, any key of a file redoes what reads that file", async () => {
  const named = { "src/a.js": 'export { name as default } from "../package.json";' };
  const project = await built({ featureFlags: { configKeyInvalidation: false } }, named);
  const record = await project.rebuild({ "package.json": { name: "app", version: "2.0.0" } });
  expect(record.causes).toMatchObject([{ path: ["version"], modules: ["package.json"], verdict: "needless" }]);
});

test("trackMetrics counts the invalidations that each option made, and those that the blocklist skipped", async () => {
  const tracking = { optionInvalidation: { trackMetrics: true, blocklist: ["cache.*"] } };
  const project = await built(tracking);
  const record = await project.rebuild(
    config({ ...tracking, define: { __B__: "2", __UNUSED__: "1" }, cache: { version: "2" } }),
  );
  expect(record.optionMetrics).toEqual([
    { path: ["define", "__B__"], made: 2, skipped: 0 },
    { path: ["cache", "version"], made: 0, skipped: 1 },
  ]);
  expect(record.ignored).toMatchObject([{ path: ["cache", "version"], why: "blocklisted" }]);
});
