import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { Project } from "../support/project.ts";
import { causesOf, errorOf, expectNothingRebuilt, js, originOf } from "./helpers.ts";

/** A plugin that replaces the text "WORD". */
const wordPackage = (version, fallback) => ({
  "node_modules/babel-plugin-word/package.json": { name: "babel-plugin-word", version },
  "node_modules/babel-plugin-word/index.js": 'module.exports = require("./plugin.js");',
  "node_modules/babel-plugin-word/plugin.js": `module.exports = ({ types }, { word = "${fallback}" }) => ({ visitor: {
    StringLiteral(path) {
      if (path.node.value === "BAD") throw path.buildCodeFrameError("Not that word.");
      if (path.node.value === "WORD") path.replaceWith(types.stringLiteral(word));
    } } });`,
});
const saying = (word) => ({ plugins: [["word", { word }]] });
const app = (files) =>
  new Project({ "src/index.js": 'console.log("WORD");', ...wordPackage("1.0.0", "one"), ...files }).uses("@babel/core");

test("a config that is created, edited, shadowed or deleted, and an upgraded plugin", async () => {
  const project = app();
  expect(js(project, await project.build())).toContain("WORD");
  for (const [files, word, cause] of [
    [{ ".babelrc": { plugins: ["word"] } }, "one", "file .babelrc"],
    [wordPackage("2.0.0", "two"), "two", expect.stringMatching(/^(package|tool) .*babel-plugin-word/)],
    [{ ".babelrc": saying("three") }, "three", expect.stringContaining("key .babelrc plugins")],
    [{ "src/.babelrc.json": "{ plugins: [['word', { word: 'json5' }]] }" }, "json5", "file src/.babelrc.json"],
    [{ "src/.babelrc.json": null }, "three", "file src/.babelrc.json"],
    [{ ".babelignore": "src" }, "WORD", "file .babelignore"],
  ]) {
    const record = await project.rebuild(files);
    expect(js(project, record)).toContain(word);
    expect(causesOf(record)).toEqual([cause]);
  }
});

test("a new version rebuilds nothing, and installed packages are left alone", async () => {
  const project = app({
    "package.json": { version: "1.0.0", babel: saying("own") },
    "babel.config.json": saying("everywhere"),
    "src/index.js": 'import word from "lib"; console.log("WORD", word);',
    "node_modules/lib/package.json": { name: "lib", version: "1.0.0" },
    "node_modules/lib/index.js": 'export default "WORD";',
  });
  expect(await project.printed(await project.build())).toBe("own WORD");
  await expectNothingRebuilt(project, { "package.json": { version: "2.0.0", babel: saying("own") } });
  const record = await project.rebuild({ "package.json": { version: "2.0.0", babel: saying("new") } });
  expect(record.modules.rebuilt).toEqual(["src/index.js"]);
  expect(await project.printed(record)).toBe("new WORD");
});

test("what a script config imports, extends and reads from the environment", async () => {
  const project = app({
    "babel.config.js": `module.exports = (api) => {
      api.cache(true);
      return { extends: "./base.json", plugins: [["word", { word: require("./word.js") + (process.env.END ?? "") }]] };
    };`,
    "base.json": {},
    "word.js": 'module.exports = "first";',
    "src/index.js": 'import "./other.js"; console.log("WORD");',
    "src/other.js": 'console.log("WORD");',
  });
  expect(await project.printed(await project.build())).toBe("first\nfirst");
  const edited = await project.rebuild({ "word.js": 'module.exports = "next";' });
  expect(await project.printed(edited)).toBe("next\nnext");
  expect(causesOf(edited)).toEqual(["file word.js"]);
  project.env = { END: "!" };
  const record = await project.rebuild();
  expect(await project.printed(record)).toBe("next!\nnext!");
  expect(causesOf(record)).toEqual(["env END"]);
  expect(await project.printed(await project.rebuild({ "base.json": { ignore: ["./src/other.js"] } }))).toBe(
    "WORD\nnext!",
  );
});

test("a file that a plugin reads unannounced, and a config edited under its old mtime", async () => {
  const project = app({
    ".babelrc": { plugins: ["./inline.cjs"] },
    "inline.cjs": `module.exports = (_, { file = "a.txt" }) => ({ visitor: { StringLiteral({ node }) {
      node.value = require("fs").readFileSync(file, "utf8");
    } } });`,
    "a.txt": "first",
    "b.txt": "other",
  });
  fs.utimesSync(project.path(".babelrc"), 1000, 1000);
  await project.build();
  const record = await project.rebuild({ "a.txt": "second" });
  expect(js(project, record)).toContain("second");
  expect(causesOf(record)).toEqual(["file a.txt"]);
  project.write(".babelrc", { plugins: [["./inline.cjs", { file: "b.txt" }]] });
  fs.utimesSync(project.path(".babelrc"), 1000, 1000);
  expect(js(project, await project.rebuild())).toContain("other");
});

test("preset-env follows browserslist, and maps lead back to the source", async () => {
  const project = app({
    "culprit.config.json": { minify: false },
    ".babelrc": { presets: ["@babel/env"] },
    ".browserslistrc": "chrome 120",
    "src/index.js": '\n\nclass Card {}\nconsole.log("marker", new Card());',
  }).uses("@babel/preset-env");
  expect(js(project, await project.build())).not.toContain("_classCallCheck");
  const record = await project.rebuild({ ".browserslistrc": "ie 11" });
  expect(js(project, record)).toContain("_classCallCheck");
  expect(await originOf(project, record, "index.js", '"marker"')).toBe("src/index.js:4");
  const moved = await project.rebuild({ ".browserslistrc": null, "package.json": { browserslist: "chrome 119" } });
  expect(js(project, moved)).not.toContain("_classCallCheck");
  project.env = { UNRELATED: "1" };
  await expectNothingRebuilt(project, { "package.json": { version: "3.0.0", browserslist: "chrome 119" } });
});

test("a query that depends on the date runs Babel again when it means other browsers", async () => {
  // Chrome 70 keeps esbuild's target as it is.
  const project = app({ ".babelrc": saying("dated"), ".browserslistrc": "chrome 70, last 1 years and chrome > 0" });
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2099-01-01") });
  onTestFinished(() => void vi.useRealTimers());
  await project.build();
  expect((await project.build()).causes).toEqual([]);
  vi.setSystemTime(new Date("2024-01-01"));
  const { causes } = await project.build();
  expect(causes).toMatchObject([
    { kind: "uncacheable", name: "browserslist", modules: expect.arrayContaining(["src/index.js"]) },
  ]);
});

test("TypeScript and JSX need no preset of their own", async () => {
  const project = app({
    ".babelrc": saying("typed"),
    "tsconfig.json": { compilerOptions: { jsx: "react", jsxFactory: "h" } },
    "src/index.js": 'import "./view.tsx";',
    "src/view.tsx": 'const h = (tag: string, _: null, text: string) => tag + text; console.log(<b>{"WORD"}</b>);',
  });
  expect(await project.printed(await project.build())).toBe("btyped");
});

test("errors have their place, and a missing package its command", async () => {
  const project = new Project({ "src/index.js": "\nlet = = 1;", ".babelrc": { plugins: ["word"] }, "yarn.lock": "" });
  expect((await errorOf(project)).message).toContain("yarn add -D @babel/core");
  expect((await errorOf(project.uses("@babel/core"))).message).toContain("yarn add -D babel-plugin-word");
  project.edit(wordPackage("1.0.0", "one"));
  expect(await errorOf(project)).toMatchObject({ file: "src/index.js", line: 2, frame: expect.stringContaining("^") });
  project.write("src/index.js", '\nconsole.log("BAD");');
  const error = await errorOf(project);
  expect(error).toMatchObject({ line: 2, column: 13, message: expect.stringMatching(/Not that word\.$/) });
});

test("a browser list in a file that the config names", async () => {
  const project = app({
    "babel.config.js": `module.exports = (api) => (api.cache(true), { browserslistConfigFile: "./" + "old.txt", plugins: ["./tell.js"] });`,
    "tell.js": `module.exports = (api) => {
      const { chrome } = api.targets();
      return { visitor: { StringLiteral(path) { path.node.value = chrome; } } };
    };`,
    "old.txt": "chrome 70",
  });
  expect(await project.printed(await project.build())).toBe("70.0.0");
  const record = await project.rebuild({ "old.txt": "chrome 80" });
  expect(await project.printed(record)).toBe("80.0.0");
  expect(causesOf(record)).toEqual(["file old.txt"]);
});
