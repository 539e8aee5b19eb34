import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { causesOf, css, errorOf, expectNothingRebuilt, originOf } from "./helpers.ts";

const sassApp = (files) => new Project({ "src/index.js": 'import "./main.scss";', ...files }).uses("sass");
const lessApp = (files) => new Project({ "src/index.js": 'import "./main.less";', ...files }).uses("less");
const assetsOf = (project, record) =>
  Object.entries(project.outputs(record)).flatMap(([name, text]) => (name.endsWith(".png") ? [text] : []));

describe("Sass", () => {
  test("a partial that is edited, shadowed or removed recompiles its stylesheet alone", async () => {
    const project = sassApp({
      "src/main.scss": '@use "theme";\np { width: theme.$width }',
      "node_modules/theme/package.json": { name: "theme", version: "1.0.0", sass: "scss/all.scss" },
      "node_modules/theme/scss/all.scss": "$width: 1px;",
    });
    expect(css(project, await project.build())).toContain("1px");
    for (const [file, text, width] of [
      ["src/theme/_index.scss", "$width: 2px;", "2px"],
      ["src/theme/_index.scss", "$width: 3px;", "3px"],
      ["src/_theme.sass", "$width: 4px", "4px"],
    ]) {
      const record = await project.rebuild({ [file]: text });
      expect(css(project, record)).toContain(width);
      expect(record.modules.rebuilt).toEqual(["src/main.scss"]);
      expect(record.causes).toHaveLength(1);
      expect(file).toContain(record.causes[0].file);
    }
    expect(css(project, await project.rebuild({ "src/_theme.sass": null }))).toContain("3px");
    await expectNothingRebuilt(project, { "src/_unused.scss": "", "package.json": { name: "app", version: "2.0.0" } });
  });

  test("errors and warnings have their place in the partial, and warnings replay", async () => {
    const project = sassApp({ "src/main.scss": '\n@use "part";' });
    expect(await errorOf(project)).toMatchObject({ file: "src/main.scss", line: 2, column: 1 });
    project.write("src/_part.scss", "p {\n  width: $nope;\n}");
    const error = await errorOf(project);
    expect(error).toMatchObject({ file: "src/_part.scss", line: 2, column: 10 });
    expect(error.message).toContain("Undefined variable");
    expect(error.frame).toContain("> 2 |   width: $nope;");

    const { warnings } = await project.rebuild({ "src/_part.scss": '\n@warn "careful";' });
    expect(warnings).toMatchObject([{ file: "src/_part.scss", line: 2, message: expect.stringContaining("careful") }]);
    expect(await project.build()).toMatchObject({ warnings, modules: { rebuilt: [] } });
    project.write("src/part.scss", "");
    expect((await errorOf(project)).message).toContain("src/part.scss or src/_part.scss");
  });

  test("url() is taken from the partial, or else from the entry; maps lead to the partial", async () => {
    const project = sassApp({
      "src/main.scss": '@use "parts/card";',
      "src/parts/_card.scss": '\n.card { background: url(a.png) }\n.other { background: url("./b.png?v=1") }',
      "src/parts/a.png": "beside the partial",
      "src/b.png": "beside the entry",
    });
    const record = await project.build();
    expect(assetsOf(project, record).sort()).toEqual(["beside the entry", "beside the partial"]);
    expect(await originOf(project, record, "index.css", ".card")).toBe("src/parts/_card.scss:2");
    expect(assetsOf(project, await project.rebuild({ "src/parts/b.png": "nearer" }))).toContain("nearer");
  });

  test("a .module.scss exports its class names, and imports follow aliases", async () => {
    const project = sassApp({
      "culprit.config.json": { minify: false },
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      "src/index.js": 'import styles from "./card.module.scss"; console.log(styles["card-title"]);',
      "src/card.module.scss": '@use "@/styles/sizes";\n.card { &-title { width: sizes.$wide } }',
      "src/styles/_sizes.scss": "$wide: 7px;",
    });
    const record = await project.build();
    const name = await project.printed(record);
    expect(name).toMatch(/.card-title/);
    expect(css(project, record)).toContain(`.${name} {\n  width: 7px`);
  });

  test.for([
    [{}, "npm install -D sass"],
    [{ "pnpm-lock.yaml": "" }, "pnpm add -D sass"],
    [{ "package.json": { packageManager: "yarn@4.1.0" } }, "yarn add -D sass"],
  ])("without the package, the error has the command, and running it is enough: %j", async ([files, command]) => {
    const project = new Project({ "src/index.js": 'import "./a.scss";', "src/a.scss": "p { top: 1px + 1 }", ...files });
    expect(await errorOf(project)).toMatchObject({ file: "src/a.scss", message: expect.stringContaining(command) });
    expect(css(project, await project.uses("sass").build())).toContain("2px");
  });
});

describe("Less", () => {
  test("imports that are edited, shadowed or optional, and embedded files, are all inputs", async () => {
    const project = lessApp({
      "src/main.less":
        '@import "theme/sizes";\n@import (optional) "extra";\np { width: @width; mask: data-uri("text/plain", "a.txt") }',
      "src/a.txt": "first",
      "node_modules/theme/package.json": { name: "theme", version: "1.0.0" },
      "node_modules/theme/sizes.less": "@width: 1px;",
    });
    expect(css(project, await project.build())).toContain("1px");
    for (const [file, text, expected] of [
      ["src/theme/sizes.less", "@width: 2px;", "2px"],
      ["src/theme/sizes.less", "@width: 3px;", "3px"],
      ["src/extra.less", "@width: 4px;", "4px"],
      ["src/a.txt", "second", "second"],
    ]) {
      const record = await project.rebuild({ [file]: text });
      expect(css(project, record)).toContain(expected);
      expect(record.causes).toHaveLength(1);
      expect(record.modules.rebuilt).toEqual(["src/main.less"]);
    }
  });

  test("url(), maps, warnings and errors refer to the partial", async () => {
    const project = lessApp({
      "src/main.less": '@import "parts/card";',
      "src/parts/card.less": ".m() { top: 0 }\n.card { background: url(a.png); .m; }",
      "src/parts/a.png": "beside the partial",
    });
    const record = await project.build();
    expect(assetsOf(project, record)).toEqual(["beside the partial"]);
    expect(await originOf(project, record, "index.css", ".card")).toBe("src/parts/card.less:2");
    expect(record.warnings).toMatchObject([{ file: "src/parts/card.less", line: 2 }]);
    project.write("src/parts/card.less", "p {\n  width: @nope;\n}");
    expect(await errorOf(project)).toMatchObject({ file: "src/parts/card.less", line: 2, column: 10 });
    project.write("src/parts/card.less", '\n@import "gone";');
    expect(await errorOf(project)).toMatchObject({ file: "src/parts/card.less", line: 2 });
    expect(causesOf(await project.rebuild({ "src/parts/gone.less": "" }))).toContain("file src/parts/gone.less");
  });
});
