import { forecast } from "@culprit/engine";
import { expect, test } from "vitest";
import { Project } from "../support/project.ts";

// Faults that the random edits found, each at its smallest.

const app = { "src/index.js": 'import "./a.js";\n', "src/a.js": "console.log(globalThis.a?.b);\n" };

async function built(files = {}) {
  const project = new Project({ ...app, ...files });
  await project.build();
  return project;
}

async function fail(project, files) {
  project.edit(files);
  expect(await project.tryBuild()).toMatchObject({ status: "failed" });
}

test("an option that a failed build saw changed, and that was put back, is told with the value which that build saw", async () => {
  const project = await built({ "culprit.config.json": { cache: { version: "1" } } });
  await fail(project, { "culprit.config.json": { cache: { version: "2" } }, "src/a.js": "(" });
  const record = await project.rebuild({ "culprit.config.json": { cache: { version: "1" } }, "src/a.js": "0;" });
  expect(record.causes.filter(({ kind }) => kind === "option")).toMatchObject([{ before: "2", after: "1" }]);
});

test("a module that failed builds never reached is told the change since it was built, and none between", async () => {
  const project = await built({ "package.json": { browserslist: ["chrome 120"] } });
  await fail(project, { "package.json": { browserslist: ["chrome 60"] }, "src/index.js": 'import "./missing.js";' });
  await fail(project, { "package.json": { browserslist: ["chrome 70"] } });
  const record = await project.rebuild({ "src/index.js": app["src/index.js"] });
  expect(record.causes.filter(({ modules }) => modules.includes("src/a.js"))).toMatchObject([
    { path: ["browserslist"], before: ["chrome 120"], after: ["chrome 70"] },
  ]);
});

test("a forecast counts an edited module that only a new module leads to", async () => {
  const project = await built();
  project.edit({ "index.html": '<script type="module" src="./src/index.js"></script>', "src/a.js": "0;" });
  const { modules } = await forecast({ root: project.root, env: {} });
  expect(modules.rebuilt).toEqual(["index.html", "src/a.js"]);
  expect((await project.build()).modules.rebuilt).toEqual(modules.rebuilt);
});

test.each([
  ["an edit", { "src/index.js": 'import "./a.js";\nconsole.log(2);\n' }],
  ["a deleted output folder", { dist: null }],
])("a forecast counts the evicted results that %s calls for", async (_name, edit) => {
  const project = await built({ "culprit.config.json": { cache: { maxSize: "1KB" } } });
  const foreseen = async () => (await forecast({ root: project.root, env: {} })).modules.rebuilt;
  expect(await foreseen()).toEqual([]);
  project.edit(edit);
  expect(await foreseen()).toContain("src/a.js");
  expect((await project.build()).modules.rebuilt).toContain("src/a.js");
});

test("a plugin that was taken out before a failed build is not told with a made-up old value", async () => {
  const project = await built({
    "culprit.config.json": { plugins: [{ use: "./plugin.mjs", include: "src/**" }] },
    "plugin.mjs": 'export default { name: "mark", transform: ({ code }) => ({ code: `${code}mark();` }) };',
  });
  await fail(project, { "culprit.config.json": {}, "src/index.js": "(" });
  const { causes } = await project.rebuild({ "src/index.js": app["src/index.js"] });
  const cause = causes.find(({ modules }) => modules.includes("src/a.js"));
  expect(cause).toMatchObject({ kind: "option", path: ["plugins"], after: [] });
  expect(cause.before).toBeUndefined();
});
