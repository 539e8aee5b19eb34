import { expect, test } from "vitest";
import { SavedProject, subjects } from "./saved.ts";

const FOLDER = "été 😀 [1]";

test.each(["production", "development"])("spaces, signs and any letters in paths build in %s", async (mode) => {
  const project = new SavedProject(
    {
      "index.html": `<script type="module" src="./${encodeURIComponent(FOLDER)}/a%20%23%25.js"></script>
<style>p { background: url("${FOLDER}/my (1).png") }</style>`,
      [`${FOLDER}/a #%.js`]: `import "./my look.css"; import { word } from "./日本.js";
console.log(word, Object.keys(import.meta.glob("./p/*.js", { eager: true })).join());`,
      [`${FOLDER}/日本.js`]: 'export const word = "one";',
      [`${FOLDER}/p/[id] (x).js`]: "export {};",
      [`${FOLDER}/my look.css`]: "p { background: url(my%20%281%29.png) }",
      [`${FOLDER}/my (1).png`]: "image",
      "public/à b.txt": "text",
    },
    "Zoë's {app} #1 100%",
  );
  const first = await project.build({ mode });
  expect(await project.printed(first)).toBe("one ./p/[id] (x).js");
  const fileOf = (end) => first.outputs.find(({ file }) => file.endsWith(end)).file;
  for (const file of [".html", ".css"])
    expect(project.read(fileOf(file))).toContain(fileOf(".png").slice("dist".length));
  expect(project.read("dist/à b.txt")).toBe("text");

  const edits = { [`${FOLDER}/日本.js`]: 'export const word = "two";', [`${FOLDER}/p/ü.js`]: "export {};" };
  const record = await project.rebuild(edits, { mode });
  expect(subjects(record.causes).sort()).toEqual([`file ${FOLDER}/日本.js`, `glob ${FOLDER}/p/ü.js`]);
  expect(await project.printed(record)).toBe("two ./p/[id] (x).js,./p/ü.js");
});

test.each([
  ['import "./what?.js";', "src/what?.js"],
  ['import.meta.glob("./*/*.js");', "src/why?/a.js"],
])("%s is told that the ? in %s is why it cannot be found", async (code, file) => {
  const project = new SavedProject({ "src/index.js": code, [file]: "" });
  expect((await project.error()).message).toContain('A "?" begins a query');
});

test.each([
  ["package.json", "{}"],
  ["tsconfig.json", "{}"],
  ["culprit.config.json", "{}"],
  [".browserslistrc", "chrome 120"],
  [".env", "A=1"],
  ["src/index.ts", 'import "./a.css";'],
  ["src/a.css", ""],
])("%s as a loop of links is named, until it is mended", async (file, text) => {
  const project = new SavedProject({ "src/index.ts": 'import "./a.css";', "src/a.css": "", [file]: text });
  await project.build();
  project.link(file, "other");
  project.link("other", file);
  for (const settings of [{}, {}, { cache: false }])
    expect(await project.error(settings)).toMatchObject({ file, message: expect.stringContaining("loop of links") });
  project.edit({ [file]: null });
  await project.rebuild({ [file]: text });
});

test("a glob passes over loops of links, and sees what takes the place of one", async () => {
  const project = new SavedProject({ "src/index.js": "", "public/a/b.txt": "b" });
  project.link("public/a/up", "public");
  project.link("public/self", "public/self");
  const copied = (record) => record.outputs.map(({ name }) => name).filter((name) => !name.startsWith("index."));
  expect(copied(await project.build())).toEqual(["a/b.txt"]);
  project.link("public/self", "public/a/b.txt");
  expect(copied(await project.rebuild())).toEqual(["a/b.txt", "self"]);
});
