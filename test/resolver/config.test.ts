import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { causesOf, checkResolving, errorOf, importing, printing } from "./check.ts";

const paths = (target, more = {}) => ({ compilerOptions: { paths: { "@/*": ["./gone/*", `${target}/*`] }, ...more } });
const twoFolders = (more, specifier = "@/x") => ({
  files: { ...importing(specifier), ...printing("a/x.ts", "b/x.ts"), ...more },
  before: ["a/x.ts"],
  after: ["b/x.ts"],
});

describe("tsconfig", () => {
  test.for(
    Object.entries({
      paths: {
        ...twoFolders({ "tsconfig.json": paths("./a") }),
        harmless: { "tsconfig.json": paths("./a", { strict: true, jsx: "react" }) },
        edit: { "tsconfig.json": paths("./b", { strict: true, jsx: "react" }) },
        cause: "key tsconfig.json compilerOptions/paths/@/*",
      },
      baseUrl: {
        ...twoFolders({ "tsconfig.json": { compilerOptions: { baseUrl: "a" } } }, "x"),
        edit: { "tsconfig.json": { compilerOptions: { baseUrl: "b" } } },
        cause: "key tsconfig.json compilerOptions/baseUrl",
      },
      "the last of several bases, with paths from its own folder": {
        ...twoFolders({
          "tsconfig.json": { extends: ["./config/weak", "./config/strong.json"] },
          "config/weak.json": paths("../b"),
          "config/strong.json": paths("../a"),
        }),
        harmless: { "config/weak.json": paths("../c") },
        edit: { "config/strong.json": paths("../b") },
        cause: "key config/strong.json compilerOptions/paths/@/*",
      },
      "a base that a package names": {
        ...twoFolders({
          "tsconfig.json": { extends: "base" },
          "node_modules/base/package.json": { tsconfig: "a.json" },
          "node_modules/base/a.json": paths("${configDir}/a"),
          "node_modules/base/b.json": paths("${configDir}/b"),
        }),
        edit: { "tsconfig.json": { extends: "base/b" } },
        cause: "key tsconfig.json extends",
      },
      "the reference that covers the folder": {
        ...twoFolders({
          "tsconfig.json": { files: [], references: [{ path: "./tools.json" }, { path: "./app.json" }] },
          "tools.json": { exclude: ["src"], ...paths("./b") },
          "app.json": { include: ["src"], ...paths("./a") },
        }),
        harmless: { "tools.json": { exclude: ["src"], ...paths("./c") } },
        edit: { "app.json": { include: ["src"], ...paths("./b") } },
        cause: "key app.json compilerOptions/paths/@/*",
      },
      "a tsconfig's own files before its references": {
        ...twoFolders({
          "tsconfig.json": { include: ["src"], references: [{ path: "./all.json" }], ...paths("./a") },
          "all.json": paths("./b"),
        }),
        edit: { "tsconfig.json": { include: ["a"], references: [{ path: "./all.json" }], ...paths("./a") } },
        cause: "key tsconfig.json include",
      },
      "a jsconfig that is nearer than a tsconfig": {
        ...twoFolders({ "../tsconfig.json": paths("./app/b"), "jsconfig.json": paths("./a") }),
        edit: { "jsconfig.json": null },
        cause: "file jsconfig.json",
      },
    }),
  )("%s", ([, scenario]) => checkResolving(scenario));

  test("a missing base and a loop of bases are errors at the key, until they are mended", async () => {
    const project = new Project({ ...printing("src/index.ts"), "tsconfig.json": { extends: "./base" } });
    expect(await errorOf(project)).toMatchObject({
      file: "tsconfig.json",
      line: 2,
      message: expect.stringContaining("does not exist"),
    });
    project.edit({ "base.json": { extends: "./tsconfig.json" } });
    expect(await errorOf(project)).toMatchObject({
      file: "base.json",
      line: 2,
      message: expect.stringContaining("loop"),
    });
    await project.rebuild({ "tsconfig.json": {}, "src/tsconfig.json": { extends: "../base" } });
  });
});

describe("browserslist", () => {
  const source = { "src/index.js": "console.log(globalThis.a ?? 1);" };
  const manifest = (browserslist) => ({ "package.json": { name: "app", browserslist } });
  const isLowered = (project, record) => !project.outputs(record)["index.js"].includes("??");

  test.for([
    ["key package.json browserslist", manifest],
    ["key package.json browserslist/production", (query) => manifest({ development: "ie 6", production: [query] })],
    ["key .browserslistrc defaults", (query) => ({ ".browserslistrc": `# ours\n${query}` })],
    ["key browserslist production", (query) => ({ browserslist: `ie 6\n[production staging]\n${query}` })],
    ["key ../.browserslistrc defaults", (query) => ({ "../.browserslistrc": query })],
    ["key ../package.json browserslist", (query) => ({ "../package.json": { browserslist: query } })],
  ])("%s", async ([cause, filesFor]) => {
    const project = new Project({ ...source, ...filesFor("chrome 120") });
    expect(isLowered(project, await project.build())).toBe(false);
    expect((await project.rebuild(filesFor("chrome 120, chrome 121"))).modules.rebuilt).toEqual([]);
    const record = await project.rebuild(filesFor("chrome 70"));
    expect([causesOf(record), isLowered(project, record)]).toEqual([[cause], true]);
  });

  test.for([
    ["BROWSERSLIST", "chrome 70"],
    ["BROWSERSLIST_ENV", "old"],
    ["BROWSERSLIST_CONFIG", "old/.browserslistrc"],
  ])("the variable %s", async ([name, value]) => {
    const project = new Project({
      ...source,
      ...manifest({ production: "chrome 120", old: "chrome 70" }),
      "old/.browserslistrc": "chrome 70",
    });
    await project.build();
    project.env = { [name]: value };
    const record = await project.rebuild();
    expect([causesOf(record), isLowered(project, record)]).toEqual([[`env ${name}`], true]);
  });

  test.for([
    [manifest("chrom 70"), "Unknown browser"],
    [manifest(70), "a list of queries"],
    [{ ...manifest("chrome 70"), ".browserslistrc": "chrome 120" }, "Keep one of the two"],
  ])("%j is an error at the key", async ([files, message]) => {
    const project = new Project({ ...source, ...files });
    expect(await errorOf(project)).toMatchObject({
      file: "package.json",
      line: 3,
      message: expect.stringContaining(message),
    });
    expect(isLowered(project, await project.rebuild(manifest(undefined)))).toBe(false);
  });
});

describe("entries", () => {
  test("the option goes before source, and source before the usual names", async () => {
    const project = new Project(printing("src/index.ts", "a.ts", "b.ts"));
    expect(await project.printed(await project.build())).toBe("src/index.ts");
    const bySource = await project.rebuild({ "package.json": { name: "app", version: "1.0.0", source: "a.ts" } });
    expect([causesOf(bySource), await project.printed(bySource)]).toEqual([["key package.json source"], "a.ts"]);
    const byOption = await project.rebuild({ "culprit.config.json": { entries: ["b.ts", "./b.ts"] } });
    expect([causesOf(byOption), await project.printed(byOption)]).toEqual([["option entries"], "b.ts"]);
  });

  test("a missing entry says where it was named", async () => {
    const error = await errorOf(new Project({ "package.json": { source: "gone.ts" } }));
    expect(error.message).toContain('gone.ts does not exist. Create it, or correct "source" in package.json');
  });
});
