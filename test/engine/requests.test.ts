import fs from "node:fs";
import { clean } from "@culprit/engine";
import { expect, test } from "vitest";
import { Project } from "../support/project.ts";

const app = {
  "src/index.js": 'import a from "./a.js";\nimport b from "./b.js";\nconsole.log(a, b);\n',
  "src/a.js": 'export default "a1";\n',
  "src/b.js": 'export default "b1";\n',
};

async function built(files = {}) {
  const project = new Project({ ...app, ...files });
  await project.build();
  return project;
}

const outcomes = (project, record) =>
  Object.fromEntries(project.detailed(record).reruns.map(({ id, outcome }) => [id, outcome]));

test("a first build blames the empty cache, and one after `clean` the cleared one", async () => {
  const project = new Project(app);
  const modules = Object.keys(app).sort();
  expect(await project.build()).toMatchObject({ id: 1, previous: null, causes: [{ name: "empty", modules }] });
  await clean({ root: project.root });
  expect(await project.build()).toMatchObject({ id: 2, previous: 1, causes: [{ name: "cleared", modules }] });
});

test("a new cache folder is empty, not cleared, until a build has been saved to it", async () => {
  const project = new Project(app);
  const settings = { cacheDir: "elsewhere" };
  await project.build();
  expect(await project.build(settings)).toMatchObject({ causes: [{ name: "empty" }] });
  fs.rmSync(project.path("elsewhere"), { recursive: true });
  expect(await project.build(settings)).toMatchObject({ causes: [{ name: "cleared" }] });
});

test("without the cache, neither it nor the history is touched", async () => {
  const project = new Project(app);
  expect(await project.build({ cache: false })).toMatchObject({ id: 0, causes: [{ kind: "cache", name: "disabled" }] });
  expect([".culprit/cache", ".culprit/history"].filter((folder) => fs.existsSync(project.path(folder)))).toEqual([]);
});

test("a reworded comment stops at the transform", async () => {
  const project = await built({ "culprit.config.json": { sourceMap: false } });
  const record = await project.rebuild({ "src/a.js": '// new\nexport default "a1";\n' });
  expect(outcomes(project, record)).toEqual({ "transform src/a.js": "same" });
  expect(record.causes).toMatchObject([{ file: "src/a.js", verdict: "needless", cameOutSame: 1 }]);
});

test("a reverted file is restored from the cache, and only linked", async () => {
  const project = await built();
  await project.rebuild({ "src/a.js": 'export default "a2";\n' });
  const record = await project.rebuild({ "src/a.js": app["src/a.js"] });
  expect(outcomes(project, record)).toEqual({ "transform src/a.js": "restored", "link app": "changed" });
  expect(record.modules.rebuilt).toEqual([]);
  expect(record.causes).toMatchObject([{ file: "src/a.js", modules: [], verdict: "needed" }]);
});

test("each mode is explained against the last build of its kind", async () => {
  const project = await built();
  await project.build({ mode: "development" });
  expect(await project.build()).toMatchObject({ id: 3, previous: 1, causes: [] });
  expect(await project.build({ mode: "development" })).toMatchObject({ id: 4, previous: 2, causes: [] });
});

test("an edit that keeps the size and the time of modification is seen", async () => {
  const project = new Project(app);
  const backdate = () => fs.utimesSync(project.path("src/a.js"), 1e9, 1e9);
  backdate();
  await project.build();
  await project.build();
  project.write("src/a.js", 'export default "a2";\n');
  backdate();
  expect(await project.printed(await project.build())).toBe("a2 b1");
});

test("a save between the stat and the read is compiled under its own hash", async () => {
  const project = await built();
  await project.build();
  project.write("package.json", { browserslist: "chrome 70" });
  let saves = 0;
  const record = await project.build({
    onProgress({ phase }) {
      if (phase === "compile" && saves++ === 0) project.write("src/b.js", 'export default "b2";\n');
    },
  });
  expect(saves).toBeGreaterThan(0);
  expect(record.modules.rebuilt).toContain("src/b.js");
  expect(await project.printed(await project.rebuild())).toBe("a1 b2");
  expect(await project.printed(await project.rebuild({ "src/b.js": app["src/b.js"] }))).toBe("a1 b1");
});

test("a link that points elsewhere is the cause", async () => {
  const project = new Project({ ...app, "src/index.js": 'import v from "./pick.js";\nconsole.log(v);\n' });
  project.link("src/pick.js", "src/a.js");
  await project.build();
  project.link("src/pick.js", "src/b.js");
  const record = await project.rebuild();
  expect(record.causes).toMatchObject([
    { kind: "file", file: "src/pick.js", change: "changed", modules: ["src/b.js"] },
  ]);
});

test("a package.json that does not parse fails the build, and mending it compiles nothing", async () => {
  const project = await built();
  const good = project.read("package.json");
  project.write("package.json", '{\n  "name": "app",,\n}');
  expect((await project.tryBuild()).errors).toMatchObject([{ file: "package.json", line: 2, column: 17 }]);
  expect((await project.rebuild({ "package.json": good })).modules.rebuilt).toEqual([]);
});

test("a change made while the build was failing still explains the modules that it reaches later", async () => {
  const project = await built();
  project.edit({ "src/index.js": "import = ;", "package.json": { browserslist: "chrome 70" } });
  expect((await project.tryBuild()).status).toBe("failed");
  const record = await project.rebuild({ "src/index.js": app["src/index.js"] });
  expect(record.causes).toContainEqual(
    expect.objectContaining({ path: ["browserslist"], after: "chrome 70", modules: ["src/a.js", "src/b.js"] }),
  );
});

test("an upgrade is one cause for all of the package's files and keys", async () => {
  const dependency = (version, main) => ({
    "node_modules/dep/package.json": { name: "dep", version, main },
    [`node_modules/dep/${main}`]: `export { default } from "./value.js";`,
    "node_modules/dep/value.js": `export default "${version}";`,
  });
  const project = await built({ ...dependency("1.0.0", "old.js"), "src/a.js": 'export { default } from "dep";' });
  const record = await project.rebuild(dependency("2.0.0", "new.js"));
  const modules = ["node_modules/dep/new.js", "node_modules/dep/value.js"];
  expect(record.causes).toMatchObject([{ kind: "package", name: "dep", before: "1.0.0", after: "2.0.0", modules }]);
  expect(record.ignored).toEqual([]);
});

test("costs never add up to more than the build took", async () => {
  const project = await built();
  const record = await project.rebuild({
    "src/a.js": "export default 2;",
    "package.json": { browserslist: "chrome 70" },
  });
  const costs = record.causes.map((cause) => cause.costMs);
  expect(costs).toHaveLength(2);
  expect(costs[0]).toBeGreaterThanOrEqual(costs[1]);
  expect(costs[0] + costs[1]).toBeLessThanOrEqual(record.durationMs);
});

test("a cancelled build leaves output, cache and history as they were", async () => {
  const project = await built();
  const outputs = fs.readdirSync(project.path("dist"));
  project.write("src/a.js", "export default 2;");
  const cancel = new AbortController();
  const onProgress = ({ phase }) => phase === "link" && cancel.abort();
  await expect(project.tryBuild({ signal: cancel.signal, onProgress })).rejects.toThrow(/abort/i);
  expect(fs.readdirSync(project.path("dist"))).toEqual(outputs);
  expect(await project.build()).toMatchObject({ id: 2, modules: { rebuilt: ["src/a.js"] } });
});

test("secrets in keys, options and variables reach no part of the history", async () => {
  const secrets = (tag) => ({
    "package.json": { config: { apiKey: `key-${tag}`, db: `postgres://me:password-${tag}@db/x` } },
    "culprit.config.json": { define: { AUTH_TOKEN: `"token-${tag}"` } },
    ".env": `USED=used-${tag}\nUNUSED=unused-${tag}`,
    "src/a.js": "export default [AUTH_TOKEN, process.env.USED];",
  });
  const project = await built(secrets("hush1"));
  const record = await project.rebuild(secrets("hush2"));
  expect(JSON.stringify(project.detailed(record))).not.toContain("hush");
  const variable = record.causes.find((cause) => cause.name === "USED");
  expect(variable).toMatchObject({ file: ".env", before: expect.stringMatching(/^\[hidden/) });
  expect(variable.after).not.toBe(variable.before);
});

test("revealEnv shows a variable's old and new value", async () => {
  const project = await built({
    "culprit.config.json": { revealEnv: ["API"] },
    ".env": "API=/v1",
    "src/a.js": "export default process.env.API;",
  });
  expect((await project.rebuild({ ".env": "API=/v2" })).causes).toMatchObject([
    { name: "API", before: "/v1", after: "/v2" },
  ]);
});

test("a misspelt option is named, with its place and the likely fix", async () => {
  const project = new Project({ ...app, "culprit.config.json": '{\n  "sourcemap": false\n}' });
  const message = 'There is no option "sourcemap". Did you mean "sourceMap"?';
  expect((await project.tryBuild()).errors).toMatchObject([
    { message, file: "culprit.config.json", line: 2, column: 3, inOptions: true },
  ]);
});
