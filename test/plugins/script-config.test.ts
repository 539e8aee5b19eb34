import { expect, test } from "vitest";
import { exporting, printing } from "../scenarios/parts.mjs";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";
import { after, NOTHING } from "./helpers.ts";

const app = {
  "src/index.js": printing("./a.js", "./b.js"),
  "src/a.js": "export default NAME;",
  "src/b.js": exporting("b"),
};
const defining = (expression, prelude = "", more = "") =>
  `${prelude}\nexport default { define: { NAME: JSON.stringify(${expression}) }, ${more} };`;
const NAME_CHANGED = { rebuilt: ["src/a.js"], causes: [{ kind: "option", path: ["define", "NAME"] }] };

test("a TypeScript config's helpers, files and variables are recorded, and the option is the cause", async () => {
  const project = new Project({
    ...app,
    "culprit.config.ts": defining(
      '[helper, fs.readFileSync("note.txt", "utf8"), process.env.CI as string].join()',
      'import fs from "node:fs"; import helper from "./helper";',
    ),
    "helper.ts": 'export default "h1" as string;',
    "note.txt": "n1",
  });
  expect(await after(project)).toMatchObject({ prints: "h1,n1, b" });
  const idle = await project.build();
  expect(project.detailed(idle).reruns).toEqual([]);
  expect(await after(project, { "helper.ts": exporting("h1") })).toMatchObject(NOTHING);
  expect(await after(project, { "helper.ts": exporting("h2") })).toMatchObject({ prints: "h2,n1, b", ...NAME_CHANGED });
  expect(await after(project, { "note.txt": "n2" })).toMatchObject({ prints: "h2,n2, b", ...NAME_CHANGED });
  expect(await after(project, {}, { env: { CI: "yes" } })).toMatchObject({ prints: "h2,n2,yes b", ...NAME_CHANGED });
});

test("options that are made from a variable are hidden, unless it is revealed", async () => {
  const config = defining('process.env.HOST.toUpperCase() + "/v1"');
  const project = new Project({ ...app, "culprit.config.mjs": config });
  await project.build({ env: { HOST: "first-host" } });
  const hidden = await project.build({ env: { HOST: "second-host" } });
  expect(hidden.causes).toMatchObject(NAME_CHANGED.causes);
  expect(JSON.stringify(project.detailed(hidden))).not.toMatch(/first-host|second-host/i);
  const shown = await project.build({ env: { HOST: "third-host" }, options: { revealEnv: ["HOST"] } });
  expect(shown.causes).toMatchObject([{ after: '"THIRD-HOST/v1"' }]);
});

test("an option that differs on every run is never stale, and is called out", async () => {
  const folder = folderWith({ ...app, "culprit.config.mjs": defining("new Date().toISOString()") });
  await folder.json("build");
  const { stdout } = await folder.culprit(["build"]);
  expect(stdout).toContain(
    'uses the clock, so this option can differ on every run. If its old value would do, add "define.NAME"',
  );
  folder.write({
    "culprit.config.mjs": defining("Date.now()", "", 'optionInvalidation: { blocklist: ["define.NAME"] }'),
  });
  expect(await folder.json("build")).toMatchObject({ causes: [], modules: { rebuilt: [] } });
});

test("an edit of a config that uses the clock is not put down to the clock", async () => {
  const project = new Project({ ...app, "culprit.config.mjs": defining("1", "Date.now();") });
  await project.build();
  expect(await after(project)).toMatchObject(NOTHING);
  const edited = await after(project, { "culprit.config.mjs": defining("2", "Date.now();") });
  expect(edited).toMatchObject(NAME_CHANGED);
  expect(edited.causes[0].fix).toBeUndefined();
});

test("a config that runs a program is run in every build, in the project folder", async () => {
  const read = `execFileSync(process.execPath, ["-p", "fs.readFileSync('note.txt', 'utf8')"], { encoding: "utf8" }).trim()`;
  const config = defining(read, 'import { execFileSync } from "node:child_process";');
  const project = new Project({ ...app, "culprit.config.mjs": config, "note.txt": "n1" });
  await project.build();
  expect(await after(project, { "note.txt": "n2" })).toMatchObject({ prints: "n2 b", ...NAME_CHANGED });
});

test.each([
  ["culprit.config.mjs", "\nexport default {;", { line: 2, column: 17 }],
  ["culprit.config.ts", "\nexport default {;", { line: 2, column: 17 }],
  ["culprit.config.ts", 'type A = 1;\n\nthrow new Error("no");', { line: 3, message: "No" }],
  ["culprit.config.mjs", "export default { external: [/x/] };", { message: /"external.0" is an instance of RegExp/ }],
  ["culprit.config.mjs", "export default () => ({});", { message: /default export is a function.*plain data/ }],
  ["culprit.config.mjs", 'import "absent";', { message: /npm install -D absent/ }],
])("%s is refused: %s", async (file, text, { message = /./, ...place }) => {
  const { errors } = await new Project({ ...app, [file]: text }).tryBuild();
  expect(errors).toMatchObject([{ file, inOptions: true, message: expect.stringMatching(message), ...place }]);
});
