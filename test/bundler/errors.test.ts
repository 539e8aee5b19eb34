import { expect, test } from "vitest";
import { built, CONFIG, errorsOf } from "./helpers.ts";

const GOOD = {
  "package.json": {},
  "tsconfig.json": {},
  [CONFIG]: {},
  "src/index.ts": 'import "./a.css"; import "./d.json"; import { a } from "./a"; console.log(a);',
  "src/a.ts": "export const a = 1;",
  "src/b.ts": "export const b = 1;",
  "src/a.css": "a { top: 0 }",
  "src/d.json": "{}",
};
const MISSING_EXPORT = '// nope\nimport { nope } from "./b";\nconst { A } = process.env; export const a = nope + A;';

test.each([
  ["a syntax error", "src/a.ts", '\nconst é = "é" +;', 2, 16],
  ["an import that leads nowhere", "src/a.ts", '// import "./no";\nexport { a } from "./no";', 2, 19],
  ["a missing import under a condition", "src/a.ts", 'export const a = 1;\nif (window.x) import("./no");', 2, 22],
  ["a query that is not supported", "src/a.ts", '\nexport { default as a } from "./b?worker";', 2, 30],
  ["a missing export", "src/a.ts", MISSING_EXPORT, 2, 10],
  ["a url that leads nowhere", "src/a.css", "a {\n  b: url(no.png) }", 2, 9],
  ["broken JSON", "src/d.json", '{\n  "a": }', 2, 8],
  ["a broken package.json", "package.json", '{\n  "a": }', 2, 8],
  ["a broken tsconfig.json", "tsconfig.json", '{\n  "a": }', 2, 8],
  ["a broken config", CONFIG, '{\n  "a": }', 2, 8],
])("%s has a place and a frame, and loses nothing", async (_name, file, text, line, column) => {
  const { project, record, out } = await built(GOOD);
  project.write(file, text);
  const failed = await project.tryBuild();
  expect(failed.errors).toMatchObject([{ file, line, column }]);
  expect(failed.errors[0].frame).toContain(`> ${line} | ${text.split("\n")[line - 1]}`);
  expect(failed.errors[0].message).not.toContain("culprit:");
  expect((await project.tryBuild()).errors).toEqual(failed.errors);
  expect(project.outputs(record)).toEqual(out);
  const mended = await project.rebuild({ [file]: GOOD[file] });
  expect(mended.modules.rebuilt.filter((module) => module !== file)).toEqual([]);
  expect(project.outputs(mended)).toEqual(out);
});

test.each([true, false])("with sourceMap %s, a link error moves with its line", async (sourceMap) => {
  const { project } = await built({ ...GOOD, [CONFIG]: { sourceMap } });
  for (const blank of ["", "\n"]) {
    project.write("src/a.ts", blank + MISSING_EXPORT);
    expect((await project.tryBuild()).errors).toMatchObject([{ file: "src/a.ts", line: 2 + blank.length, column: 10 }]);
  }
});

test("errors in a page are placed in the page, all in one build", async () => {
  const errors = await errorsOf({
    "index.html": '<script type=module src=no.js></script>\n<script type="module">f(;</script>',
  });
  expect(errors).toMatchObject([
    { file: "index.html", line: 1 },
    { file: "index.html", line: 2, column: 25 },
  ]);
});
