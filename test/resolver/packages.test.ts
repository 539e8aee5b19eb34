import { expect, test } from "vitest";
import { compareWithEnhancedResolve } from "../support/enhanced-resolve.ts";
import { Project } from "../support/project.ts";
import { causesOf, checkResolving, errorOf, importing, printing, reachedBy } from "./check.ts";

const [A, B] = ["node_modules/lib/a.js", "node_modules/lib/b.js"];
const LIB = "node_modules/lib/package.json";
const lib = (fields) => ({ [LIB]: { name: "lib", version: "1.0.0", ...fields } });
const app = (fields) => ({ "package.json": { name: "app", version: "1.0.0", ...fields } });
const options = (fields) => ({ "culprit.config.json": fields });
const inLib = (specifier, more) => ({
  files: { ...importing(specifier), ...printing(A, B), ...more },
  before: [A],
  after: [B],
});
const inApp = (specifier, more) => ({
  files: { ...importing(specifier), ...printing("src/a.ts", "src/b.ts"), ...more },
  before: ["src/a.ts"],
  after: ["src/b.ts"],
});

test.for(
  Object.entries({
    "exports, by condition": {
      ...inLib("lib", lib({ exports: { ".": { require: "./x.js", import: "./a.js" } } })),
      harmless: lib({ exports: { ".": { require: "./y.js", import: "./a.js" }, "./more": "./b.js" } }),
      edit: lib({ exports: { ".": { require: "./y.js", import: "./b.js" }, "./more": "./b.js" } }),
      cause: `key ${LIB} exports/./import`,
    },
    "the order of conditions": {
      ...inLib("lib", lib({ exports: { browser: "./a.js", import: "./b.js" } })),
      edit: lib({ exports: { import: "./b.js", browser: "./a.js" } }),
      cause: `key ${LIB} exports`,
    },
    "the longest pattern, past a target that is not valid": {
      ...inLib("lib/x/a", lib({ exports: { "./*": "./b.js", "./x/*": ["other:a", "./*.js"] } })),
      edit: lib({ exports: { "./*": "./b.js" } }),
      cause: `key ${LIB} exports/./x/*`,
    },
    "the option conditions": {
      ...inLib("lib", { ...lib({ exports: { source: "./b.js", default: "./a.js" } }), ...options({}) }),
      edit: options({ conditions: ["source"] }),
      cause: "option conditions",
    },
    "module before main": {
      ...inLib("lib", lib({ main: "x.js", module: "a.js" })),
      harmless: lib({ main: "b", module: "a.js" }),
      edit: lib({ main: "b" }),
      cause: `key ${LIB} module`,
    },
    "browser as a main field": {
      ...inLib("lib", { ...lib({ browser: "a.js", main: "b.js" }), ...options({}) }),
      edit: options({ platform: "node" }),
      cause: "option platform",
    },
    "browser as a map": {
      ...inLib("lib", lib({ main: "a.js", browser: {} })),
      harmless: lib({ main: "a.js", browser: { fs: false } }),
      edit: lib({ main: "a.js", browser: { fs: false, "./a.js": "./b.js" } }),
      cause: `key ${LIB} browser/./a.js`,
    },
    imports: {
      ...inApp("#x", app({ imports: { "#x": "./src/a.js" } })),
      harmless: app({ imports: { "#x": "./src/a.js", "#y": "./y.js" } }),
      edit: app({ imports: { "#x": "./src/b.js", "#y": "./y.js" } }),
      cause: "key package.json imports/#x",
    },
    "a package's own name": {
      ...inApp("app/x", app({ exports: { "./x": "./src/a.ts" } })),
      edit: app({ exports: { "./x": "./src/b.ts" } }),
      cause: "key package.json exports/./x",
    },
    "the option alias": {
      ...inApp("x", options({ alias: { x: "./src/a" } })),
      harmless: options({ alias: { x: "./src/a", y: "./src/b" } }),
      edit: options({ alias: { x: "./src/b", y: "./src/b" } }),
      cause: "option alias/x",
    },
    "an alias of a file in package.json": {
      ...inApp("./a", app({ alias: {} })),
      edit: app({ alias: { "./src/a.ts": "./src/b.ts" } }),
      cause: "key package.json alias/./src/a.ts",
    },
    "a file that shadows a folder": {
      files: { ...importing("./x"), ...printing("src/x/index.ts") },
      before: ["src/x/index.ts"],
      harmless: printing("src/y.ts"),
      edit: printing("src/x.ts"),
      after: ["src/x.ts"],
      cause: "file src/x.ts",
    },
    "a link that points elsewhere": {
      ...inApp("./x.ts"),
      links: { "src/x.ts": "src/a.ts" },
      relink: { "src/x.ts": "src/b.ts" },
      cause: "file src/x.ts",
    },
  }),
)("%s", ([, scenario]) => checkResolving(scenario));

test("sideEffects drops a module and compiles nothing", async () => {
  const project = new Project({
    "src/index.ts": 'import { used } from "lib"; console.log(used);',
    "node_modules/lib/index.js": 'export * from "./a.js"; export const used = "used";',
    [A]: 'console.log("effect"); export const unused = 1;',
    ...lib({ sideEffects: ["a.js"] }),
  });
  expect(await project.printed(await project.build())).toBe("effect\nused");
  const record = await project.rebuild(lib({ sideEffects: ["*.css"] }));
  expect(await project.printed(record)).toBe("used");
  expect([causesOf(record), record.modules.rebuilt]).toEqual([[`key ${LIB} sideEffects`], []]);
});

test("sideEffects of a package.json above the project names files from there", async () => {
  const project = new Project({
    ...importing("./a.ts"),
    ...printing("src/a.ts"),
    "../package.json": { sideEffects: ["./app/src/*.ts"] },
  });
  expect(await project.printed(await project.rebuild({ "package.json": null }))).toBe("src/a.ts");
});

test("an import that stands for an external one is written as that one", async () => {
  const project = new Project({
    ...importing("#os", "old/sub", "remote", "@scope/any"),
    ...app({ imports: { "#os": { node: "node:os" } } }),
    ...options({
      platform: "node",
      alias: { old: "new", remote: "https://example.invalid/x.js" },
      external: ["new", "@scope/*"],
    }),
  });
  const code = project.outputs(await project.build())["index.js"];
  const imported = [...code.matchAll(/import ?"(.*?)"/g)].map(([, specifier]) => specifier);
  expect(imported).toEqual(["node:os", "new/sub", "https://example.invalid/x.js", "@scope/any"]);
});

test("making a package external compiles nothing", async () => {
  await checkResolving({
    ...inLib("lib/a.js", options({})),
    edit: options({ external: ["lib"] }),
    after: [],
    cause: "option external",
  });
});

test("a stylesheet does not import a package's script", async () => {
  const project = new Project({
    ...importing("./a.css"),
    "src/a.css": '@import "lib";',
    "node_modules/lib/index.css": "a { color: red }",
    ...printing(A),
    ...lib({ main: "a.js" }),
  });
  expect(reachedBy(project, await project.build()).sort()).toEqual(["node_modules/lib/index.css", "src/a.css"]);
});

test.for([
  ["lib/a.js", { exports: { "./*": "./*", "./a.js": null } }, 'does not offer "./a.js"'],
  ["lib/../lib/a.js", { exports: { "./*": "./*" } }, "does not offer"],
  ["lib", { exports: "./gone.js" }, "./gone.js, which does not exist"],
  ["lib", { main: "a.js", browser: { "./a.js": "lib" } }, "leads back to it"],
  ["#x", {}, 'Add it to "imports"'],
  ["@/a", {}, 'Map it by "paths"'],
  ["node:fs", {}, "a part of Node"],
])("%s with %j is an error at the import", async ([specifier, fields, advice]) => {
  const error = await errorOf(new Project({ ...importing(specifier), ...printing(A), ...lib(fields) }));
  expect(error).toMatchObject({ file: "src/index.ts", line: 1, message: expect.stringContaining(advice) });
});

test.for([{ "src/x": "src/x" }, { "src/x": "src/x/deeper" }, { "src/x": "src/y/in", "src/y": "src/x/in" }])(
  "the loop of links %j is named, until it is mended",
  async (links) => {
    const project = new Project({ ...importing("./x/a.ts"), ...printing("real/a.ts") });
    for (const [file, target] of Object.entries(links)) project.link(file, target);
    expect(await errorOf(project)).toMatchObject({ file: "src/x", message: expect.stringContaining("loop of links") });
    project.link("src/x", "real");
    expect(await project.printed(await project.rebuild())).toBe("real/a.ts");
  },
);

test("in pnpm's layout each package gets its own dependencies, and an upgrade is one cause", async () => {
  const project = new Project(importing("one", "@scope/two"));
  const install = (name, version, dependencies = {}) => {
    const store = `node_modules/.pnpm/${name.replace("/", "+")}@${version}/node_modules`;
    const imports = Object.keys(dependencies).map((each) => `import "${each}";`);
    project.edit({
      [`${store}/${name}/package.json`]: { name, version, exports: "./main.js" },
      [`${store}/${name}/main.js`]: `${imports.join("")} console.log("${name}@${version}");`,
    });
    for (const [each, folder] of Object.entries(dependencies)) project.link(`${store}/${each}`, folder);
    return `${store}/${name}`;
  };
  const shared = install("shared", "1.0.0");
  project.link("node_modules/one", install("one", "1.0.0", { shared }));
  project.link("node_modules/@scope/two", install("@scope/two", "1.0.0", { shared: install("shared", "2.0.0") }));
  const first = await project.build();
  expect(await project.printed(first)).toBe("shared@1.0.0\none@1.0.0\nshared@2.0.0\n@scope/two@1.0.0");
  expect(compareWithEnhancedResolve(project, first)).toBe(4);

  const upgraded = install("one", "1.1.0", { shared });
  project.link("node_modules/one", upgraded);
  const record = await project.rebuild();
  expect([causesOf(record), record.modules.rebuilt]).toEqual([["package one"], [`${upgraded}/main.js`]]);
  expect(compareWithEnhancedResolve(project, record)).toBe(4);
});

test("a package above the project serves until a nearer one is installed", async () => {
  const project = new Project({
    ...importing("lib"),
    ...printing("../node_modules/lib/index.js", "node_modules/other/index.js"),
  });
  expect(await project.printed(await project.build())).toBe("../node_modules/lib/index.js");
  const record = await project.rebuild({ ...lib({ main: "a.js" }), ...printing(A) });
  expect([causesOf(record), record.modules.rebuilt]).toEqual([["package lib"], [A]]);
});
