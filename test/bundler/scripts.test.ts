import { describe, expect, test } from "vitest";
import { built, CONFIG, errorsOf, printedBy } from "./helpers.ts";

describe("TypeScript", () => {
  const shapes = { "src/shapes.ts": "export interface Shape {}\nexport type Id = string;\nexport const sides = 4;" };

  test("types may be re-exported like values", async () => {
    const printed = await printedBy({
      ...shapes,
      "src/all.ts": 'import { Id } from "./shapes"; export { Id }; export { Shape, sides } from "./shapes";',
      "src/index.ts": 'import * as all from "./all"; console.log(Object.keys(all).join());',
    });
    expect(printed).toBe("sides");
  });

  test.each(["sides", "Shape, sides"])("a < b > (c) stays a comparison beside export { %s }", async (names) => {
    const printed = await printedBy({
      ...shapes,
      "src/all.ts": `export { ${names} } from "./shapes"; export const f = (a, b, c) => (a < b) > (c || 0);`,
      "src/index.ts": 'import { f } from "./all"; console.log(f(1, 2, 0), f(2, 1, 0));',
    });
    expect(printed).toBe("true false");
  });

  test("a module of types alone has no exports, and a const enum crosses modules", async () => {
    const printed = await printedBy({
      "src/types.ts": "export type A = 1;",
      "src/kind.ts": "export const enum Kind { A = 3, B }",
      "src/index.ts":
        'import * as types from "./types"; import { Kind } from "./kind"; console.log(Object.keys(types), Kind.B);',
    });
    expect(printed).toBe("[] 4");
  });

  test("JSX follows tsconfig, in .js files too, and sees defines of its factory", async () => {
    const printed = await printedBy({
      "tsconfig.json": { compilerOptions: { jsx: "react" } },
      [CONFIG]: { define: { "React.createElement": "Array.of" } },
      "src/b.js": "export default <b />;",
      "src/index.tsx": 'import b from "./b.js"; console.log(JSON.stringify(<i>{b}</i>));',
    });
    expect(printed).toBe('["i",null,["b",null]]');
  });
});

describe("CommonJS", () => {
  const library = { "src/lib.cjs": 'exports.__esModule = true; exports.default = "inner";' };
  const importer = 'import lib from "./lib.cjs"; console.log(typeof lib);';

  test("a default import follows the package's type, and a change of it", async () => {
    const { project, record } = await built({ ...library, "src/index.ts": importer });
    expect(await project.printed(record)).toBe("string");
    expect(await project.printed(await project.rebuild({ "package.json": { type: "module" } }))).toBe("object");
  });

  test.each(["mjs", "mts"])("a .%s file takes it as Node does", async (type) => {
    const files = { ...library, [`src/a.${type}`]: importer, "src/index.js": `import "./a.${type}";` };
    expect(await printedBy(files)).toBe("object");
  });

  test("a dead require is not compiled, and an optional one may be missing until it appears", async () => {
    const { project, record } = await built({
      "src/broken.js": "not ( code",
      "src/live.js": '"use strict"; const { NODE_ENV } = process.env; exports.mode = NODE_ENV;',
      "src/index.js": `if (process.env.NODE_ENV !== "production") require("./broken.js");
        if (process.env.UNSET) import("./broken.js");
        let extra = "none"; try { extra = require("./extra.js"); } catch {}
        console.log(module.require("./live.js").mode, extra);`,
    });
    expect(await project.printed(record)).toBe("production none");
    const next = await project.rebuild({ "src/extra.js": 'module.exports = "extra";' });
    expect(await project.printed(next)).toBe("production extra");
  });

  test("a require of the module's own making is left alone", async () => {
    const printed = await printedBy({
      "src/index.js": `(function (require) { console.log(require("./a" + Date.name)); })(String);
        (function () { function require(x) { return x; } console.log(require("./nowhere")); })();`,
    });
    expect(printed).toBe("./aDate\n./nowhere");
  });

  test("under Node it may require Node's modules, beside a createRequire of the user's", async () => {
    const printed = await printedBy({
      [CONFIG]: { platform: "node", minify: false },
      "src/lib.cjs": 'exports.sep = require("path").posix.sep; exports.where = () => require.resolve("elsewhere");',
      "src/index.js": `#!/usr/bin/env node
        import { createRequire } from "node:module"; import { sep } from "./lib.cjs";
        const require = createRequire(import.meta.url); console.log(sep, typeof require("os").EOL);`,
    });
    expect(printed).toBe("/ string");
  });
});

describe("JSON", () => {
  test("named imports put only their keys in code and map, and other keys rebuild nothing", async () => {
    const { project, record, out } = await built({
      "src/data.json": { "a-b": 1, shown: 2, hidden: "private" },
      "src/more.js": 'export { shown } from "./data.json";',
      "src/index.js":
        'import { "a-b" as c } from "./data.json"; import { shown } from "./more"; console.log(c, shown);',
    });
    expect(await project.printed(record)).toBe("1 2");
    expect(Object.values(out).join()).not.toContain("private");
    const next = await project.rebuild({ "src/data.json": { hidden: "other", shown: 2, "a-b": 1 } });
    expect(next.modules.rebuilt).toEqual([]);
    expect(project.outputs(next)).toEqual(out);
  });

  test.each([
    'import d from "./d.json";',
    'import d from "./d.json" with { type: "json" };',
    'import { default as d } from "./d.json";',
    'const d = require("./d.json");',
    'const d = (await import("./d.json")).default;',
  ])("%s takes the whole file", async (line) => {
    const files = { "src/d.json": { a: 1, b: 2 }, "src/index.js": `${line} console.log(JSON.stringify(d));` };
    expect(await printedBy(files)).toBe('{"a":1,"b":2}');
  });

  test("an import without the extension keeps the other keys out too, until the whole is taken", async () => {
    const { project, record, out } = await built({
      "src/d.json": { a: 1, hidden: "private" },
      "src/index.js": 'import { a } from "./d"; console.log(a);',
    });
    expect(await project.printed(record)).toBe("1");
    expect(Object.values(out).join()).not.toContain("private");
    const next = await project.rebuild({
      "src/index.js": 'import { a } from "./d"; console.log(a, (await import("./d")).default.hidden);',
    });
    expect(await project.printed(next)).toBe("1 private");
  });

  test("a missing key is an error at its import", async () => {
    const errors = await errorsOf({ "src/d.json": { a: 1 }, "src/index.js": 'import { b } from "./d.json"; b();' });
    expect(errors).toMatchObject([{ file: "src/index.js", line: 1, column: 10 }]);
  });
});

describe("computed imports", () => {
  const locales = { "src/loc/en.js": 'export default "hello";', "src/loc/fr.js": 'export default "salut";' };

  test("a template is a lazy chunk for each match, and sees a new file", async () => {
    const { project, record, out } = await built({
      ...locales,
      "src/index.js":
        'for (const l of ["fr", "de"]) console.log(await import(`./loc/${l}.js`).then((m) => m.default, () => "none"));',
    });
    expect(out["index.js"]).not.toContain("salut");
    expect(await project.printed(record)).toBe("salut\nnone");
    const next = await project.rebuild({ "src/loc/de.js": 'export default "hallo";' });
    expect(await project.printed(next)).toBe("salut\nhallo");
  });

  test("a template may end in a query", async () => {
    const index = 'for (const l of ["en"]) console.log((await import(`./loc/${l}.js?raw`)).default);';
    expect(await printedBy({ ...locales, "src/index.js": index })).toBe(locales["src/loc/en.js"]);
  });

  test("a sum is expanded, and a name that is wholly computed is left alone", async () => {
    const printed = await printedBy({
      ...locales,
      "src/index.js": `for (const l of ["en"]) console.log(require("./loc/" + l).default);
        import(String("node:path")).then((path) => console.log(path.posix.sep));`,
    });
    expect(printed).toBe("hello\n/");
  });

  test("import.meta.glob is lazy or eager, with exclusions, one export and a query", async () => {
    const printed = await printedBy({
      ...locales,
      "src/index.ts": `const lazy = import.meta.glob<object>("./loc/*.js");
        console.log(Object.keys(lazy).join(), (await lazy["./loc/fr.js"]()).default);
        console.log(JSON.stringify(import.meta.glob(["/src/loc/*", "!**/fr.js"], { eager: true, import: "default" })));
        console.log(import.meta.glob("./loc/e*", { eager: true, query: "?raw" })["./loc/en.js"].default);`,
    });
    expect(printed.split("\n")).toEqual([
      "./loc/en.js,./loc/fr.js salut",
      '{"/src/loc/en.js":"hello"}',
      'export default "hello";',
    ]);
  });

  test("lazy modules with the same name and code keep their own state", async () => {
    const counter = "let count = 0; export const next = () => ++count;";
    const printed = await printedBy({
      "src/a/counter.js": counter,
      "src/b/counter.js": counter,
      "src/index.js": 'console.log((await import("./a/counter")).next(), (await import("./b/counter")).next());',
    });
    expect(printed).toBe("1 1");
  });
});

test("unused code is dropped and the rest minified, legal comments aside", async () => {
  const { project, out } = await built({
    "node_modules/pure/package.json": { sideEffects: false },
    "node_modules/pure/index.js": 'console.log("DROPPED"); export const p = 1;',
    "src/lib.js": `/*! licence */ export const unused = "DROPPED", call = /* @__PURE__ */ String("DROPPED");
      /* @__NO_SIDE_EFFECTS__ */ function make(x) { console.log(x); } make("DROPPED");
      export function used(longParameter) { return longParameter; }`,
    "src/index.js": 'import { p } from "pure"; import { used } from "./lib"; console.log(used(1));',
  });
  expect(out["index.js"]).not.toMatch(/DROPPED|longParameter/);
  expect(out["index.js"]).toContain("licence");
  const plain = await project.rebuild({ [CONFIG]: { minify: false } });
  expect(project.outputs(plain)["index.js"]).toContain("longParameter");
  expect(plain.modules.rebuilt).toEqual([]);
});
