import path from "node:path";
import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { watching } from "../support/watching.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { causesOf, css, errorOf, expectNothingRebuilt, originOf } from "./helpers.ts";

const index = { "src/index.js": 'import "./main.css";' };
const setsWidth = (fallback) => `module.exports = ({ width = "${fallback}" } = {}) =>
  ({ postcssPlugin: "width", Once: (root) => root.walkDecls("width", (it) => { it.value = width; }) });
  module.exports.postcss = true;`;
const widthPackage = (version, width) => ({
  "node_modules/width/package.json": { name: "width", version },
  "node_modules/width/index.js": setsWidth(width),
});
const withWidth = (width) => ({ plugins: { width: { width } } });

describe("PostCSS", () => {
  const app = (files) =>
    new Project({ ...index, "src/main.css": "p { width: 1px }", ...widthPackage("1.0.0", "2px"), ...files }).uses(
      "postcss",
    );

  test("a config that is created, edited, shadowed or deleted, and an upgraded plugin", async () => {
    const project = app();
    await project.build();
    for (const [files, width, cause] of [
      [{ ".postcssrc.json": { plugins: { width: {} } } }, "2px", "file .postcssrc.json"],
      [widthPackage("2.0.0", "3px"), "3px", expect.stringMatching(/^(package|tool) .*width/)],
      [{ ".postcssrc.json": withWidth("4px") }, "4px", "key .postcssrc.json plugins.width.width"],
      [{ "src/.postcssrc.yml": "plugins: { width: { width: 5px } }" }, "5px", "file src/.postcssrc.yml"],
      [{ "src/.postcssrc.yml": null }, "4px", "file src/.postcssrc.yml"],
      [{ "package.json": { version: "1.0.0", postcss: withWidth("6px") } }, "6px", "key package.json postcss"],
    ]) {
      const record = await project.rebuild(files);
      expect(css(project, record)).toContain(width);
      expect(causesOf(record)).toEqual([cause]);
    }
    await expectNothingRebuilt(project, { "package.json": { version: "2.0.0", postcss: withWidth("6px") } });
  });

  test("what a script config imports and reads from the environment", async () => {
    const project = app({
      "postcss.config.mjs": `import base from "./base.cjs";
        export default () => ({ plugins: { width: { width: base + (process.env.UNIT ?? "px") } } });`,
      "base.cjs": "module.exports = 7;",
    });
    expect(css(project, await project.build())).toContain("7px");
    expect(css(project, await project.rebuild({ "base.cjs": "module.exports = 8;" }))).toContain("8px");
    project.env = { UNIT: "em" };
    const record = await project.rebuild();
    expect(css(project, record)).toContain("8em");
    expect(causesOf(record)).toEqual(["env UNIT"]);
  });

  test("it runs after Sass, and the map leads through both", async () => {
    const project = app({
      ".postcssrc": withWidth("9px"),
      "src/index.js": 'import "./main.scss";',
      "src/main.scss": '@use "parts/a";',
      "src/parts/_a.scss": "\n\n.card { b { width: 1px } }",
    }).uses("sass");
    const record = await project.build();
    expect(css(project, record)).toContain(".card b{width:9px}");
    expect(await originOf(project, record, "index.css", ".card")).toBe("src/parts/_a.scss:3");
  });

  test("errors, warnings and missing plugins", async () => {
    const project = app({ ".postcssrc": { plugins: ["not-there"] } });
    expect((await errorOf(project)).message).toContain("npm install -D not-there");
    project.edit({
      ".postcssrc": { plugins: ["./warns.cjs"] },
      "warns.cjs": 'module.exports = (root, result) => root.walkDecls((it) => { it.warn(result, "careful"); });',
      "src/main.css": "\np { width: 1px",
    });
    expect(await errorOf(project)).toMatchObject({ file: "src/main.css", line: 2, column: 1 });
    const { warnings } = await project.rebuild({ "src/main.css": "\np { width: 1px }" });
    expect(warnings).toMatchObject([{ file: "src/main.css", line: 2, column: 5 }]);
    expect(await project.build()).toMatchObject({ warnings, modules: { rebuilt: [] } });
  });
});

describe("Tailwind", () => {
  const app = (files) =>
    new Project({ ...index, "src/main.css": '@import "tailwindcss";', ...files }).uses(
      "tailwindcss",
      "@tailwindcss/postcss",
    );
  const widths = (project, record) => css(project, record).match(/(?<=\.w-)\d+/g) ?? [];

  test("with no config, classes come and go with the files that hold them", async () => {
    const project = app({ "src/card.html": "w-1", ".gitignore": "coverage\n" });
    expect(widths(project, await project.build())).toEqual(["1"]);
    project.env = { UNRELATED: "1" };
    await expectNothingRebuilt(project, {});
    for (const [file, text, expected] of [
      ["src/card.html", "w-2", ["2"]],
      ["top.html", "w-3", ["2", "3"]],
      ["new/deep/page.vue", "w-4", ["2", "3", "4"]],
      ["top.html", null, ["2", "4"]],
    ]) {
      const record = await project.rebuild({ [file]: text });
      expect(widths(project, record)).toEqual(expected);
      expect(record.modules.rebuilt).toEqual(["src/main.css"]);
      expect(record.causes).toMatchObject([{ file }]);
    }
    await expectNothingRebuilt(project, {
      "package.json": { name: "app", version: "2.0.0" },
      "coverage/index.html": "w-9",
      "src/logo.png": "w-9",
    });
    expect(widths(project, await project.rebuild({ ".gitignore": "new\n" }))).toEqual(["2", "9"]);
  });

  test("under watch, a file in a new folder gives one build", async () => {
    const project = app({ "src/card.html": "w-1" });
    const watcher = await watching({ root: project.root, env: {}, mode: "development" });
    expect(widths(project, await watcher.next())).toEqual(["1"]);
    project.write("new/deep/page.html", "w-2");
    expect(widths(project, await watcher.next())).toEqual(["1", "2"]);
    project.write("src/card.html", "w-3");
    const record = await watcher.next();
    expect(widths(project, record)).toEqual(["2", "3"]);
    expect(causesOf(record)).toEqual(["file src/card.html"]);
    await watcher.close();
  });

  test("a class that lives on only in the last output is dropped", async () => {
    const project = app({ "src/index.js": 'import "./main.css"; console.log("w-1");' });
    await project.build();
    const record = await project.rebuild({ "src/index.js": 'import "./main.css"; console.log("w-2");' });
    expect(widths(project, record)).toEqual(["2"]);
    const reads = JSON.stringify(project.detailed(record).graph);
    expect(reads).not.toMatch(/"(dist|dist-cold|\.culprit)\//);
  });

  test("@source, and a script that @config names", async () => {
    const project = app({
      "postcss.config.mjs": 'export default { plugins: { "@tailwindcss/postcss": {} } };',
      "src/main.css": '@import "tailwindcss" source(none);\n@source "../pages";\n@config "../theme.cjs";',
      "theme.cjs": 'module.exports = { theme: { extend: { width: { 1: require("./size.cjs") } } } };',
      "size.cjs": 'module.exports = "11px";',
    });
    await project.build();
    await expectNothingRebuilt(project, { "src/other.html": "w-2" });
    expect(css(project, await project.rebuild({ "pages/a.html": "w-1" }))).toContain(".w-1{width:11px}");
    expect(css(project, await project.rebuild({ "size.cjs": 'module.exports = "12px";' }))).toContain("width:12px");
  });

  test("a stylesheet that only refers to the theme scans nothing, and recovers from an error", async () => {
    const project = app({
      "src/main.css": '@reference "./theme.css";\np { @apply w-wide; }',
      "src/theme.css": '@import "tailwindcss";',
    });
    expect(await errorOf(project)).toMatchObject({ file: "src/main.css", message: expect.stringContaining("w-wide") });
    const mended = await project.rebuild({ "src/theme.css": '@import "tailwindcss"; @theme { --width-wide: 13px }' });
    expect(css(project, mended)).toContain("13px");
    await expectNothingRebuilt(project, { "src/other.html": "w-2" });
  });

  test("without its PostCSS plugin, the error has the command", async () => {
    const project = new Project({ ...index, "src/main.css": '@import "tailwindcss";' }).uses("tailwindcss");
    expect((await errorOf(project)).message).toContain("npm install -D @tailwindcss/postcss");
  });

  test("version 3 follows its content and its config", async () => {
    const config = (theme) => `module.exports = { content: ["./src/**/*.html"], theme: { extend: ${theme} } };`;
    const project = new Project({
      ...index,
      "src/main.css": "@tailwind utilities;",
      "tailwind.config.js": config("{}"),
      "src/a.html": "w-1",
    });
    project.link("node_modules/tailwindcss", path.join(CHECKOUT, "node_modules/tailwindcss-3"));
    expect(widths(project, await project.build())).toEqual(["1"]);
    expect(widths(project, await project.rebuild({ "src/a.html": "w-2", "src/b/c.html": "w-3" }))).toEqual(["2", "3"]);
    const themed = await project.rebuild({ "tailwind.config.js": config('{ width: { 2: "14px" } }') });
    expect(css(project, themed)).toContain("14px");
  });
});
