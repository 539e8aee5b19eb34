import { forecast } from "@culprit/engine";
import { expect, test } from "vitest";
import { folderWith } from "../support/command-line.ts";
import { Project } from "../support/project.ts";

const app = {
  "src/index.js": 'import a from "./a.js";\nimport b from "lib";\nimport "./look.css";\nconsole.log(a, b);\n',
  "src/a.js": 'export default "a1";\n',
  "src/b.js": 'export default "b1";\n',
  "src/c.js": 'export default "c1";\n',
  "src/look.css": "p { margin: 0 }",
  "package.json": { version: "1", alias: { lib: "./src/b.js" } },
};

test.each([
  ["nothing", {}, []],
  ["an unread key", { "package.json": { ...app["package.json"], version: "2" } }, []],
  ["a file", { "src/a.js": "export default 2;" }, ["src/a.js"]],
  ["an alias", { "package.json": { version: "1", alias: { lib: "./src/c.js" } } }, ["src/c.js"]],
  [
    "a file and a key at once",
    { "src/a.js": "export default 2;", "package.json": { ...app["package.json"], browserslist: "chrome 70" } },
    ["src/a.js", "src/b.js", "src/index.js"],
  ],
])("after a change of %s, the forecast is what the build then does", async (_name, edit, rebuilt) => {
  const project = new Project(app);
  await project.build();
  project.edit(edit);
  const told = await forecast({ root: project.root, env: {} });
  const record = await project.build();
  const essence = ({ causes, ignored, modules }) => ({
    causes: causes
      .map(({ kind, file, path, after, modules }) => JSON.stringify([kind, file, path, after, modules]))
      .sort(),
    ignored,
    modules,
  });
  expect(record).toMatchObject({ id: 2, modules: { rebuilt } });
  expect(essence(told)).toEqual(essence(record));
});

test("the command says it in a line, and writes nothing", async () => {
  const folder = folderWith(app);
  expect((await folder.culprit(["forecast"])).stdout).toContain("A build would compile every module");
  expect([folder.has("dist"), folder.has(".culprit")]).toEqual([false, false]);
  await folder.culprit(["build"]);
  folder.write({ "src/a.js": "export default 2;" });
  expect((await folder.culprit(["forecast"])).stdout).toMatch(
    /^A build would rebuild 1 of 4 modules.*\n.*src\/a\.js +content changed/,
  );
  expect(await folder.culprit(["forecast", "--set", "minfy=false"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"minify"'),
  });
});
