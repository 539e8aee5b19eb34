import { AnyMap, originalPositionFor } from "@jridgewell/trace-mapping";
import { describe, expect, test } from "vitest";
import { Project } from "../support/project.ts";
import { positionOf } from "../support/workspace-folder.ts";
import { CONFIG, isJoined } from "./helpers.ts";

const JOINED = { mode: "development" };
const LINKED = { mode: "development", options: { joinModules: false }, outDir: "linked" };
const PURE = { "node_modules/pure/package.json": { sideEffects: false } };
const inSrc = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([file, text]) => [/\/|config/.test(file) ? file : `src/${file}`, text]),
  );

/** Each has the files, and what both links must print. */
const ALIKE = {
  "cycles, hoisted functions and early reads": [
    {
      "index.js": 'import "./a"; console.log("index");',
      "a.js": `import { b } from "./b"; export const late = 1; export class K {} let memo;
        export function hoisted() { return memo ??= "h"; } export default function () { return "d"; } console.log(b());`,
      "b.js":
        'import d, { hoisted, late, K } from "./a"; console.log(hoisted(), d(), late, K); export const b = () => late;',
    },
    "h d undefined undefined\n1\nindex",
  ],
  "live bindings, through every kind of re-export": [
    {
      "index.js": `import { n, up, m, space } from "./all"; import * as all from "./all"; import d from "./n";
        up(); console.log(n, m, space.n, all.n, d, Object.keys(all).join());`,
      "all.js":
        'export * from "./n"; export * from "./more"; export { n as m } from "./n"; export * as space from "./n";',
      "more.js":
        'export * from "./all"; export { up } from "./n"; const x = 1; export { x as "a-b", x as __proto__x };',
      "n.js": "export let n = 0; export default n; export function up() { n++; }",
    },
    "1 1 1 1 0 __proto__x,a-b,m,n,space,up",
  ],
  "imports as callees, shorthands, defaults and shadowed names": [
    {
      "index.js": `import C, { self, v, tag } from "./a"; const { w = v, [v]: u } = { 1: "u" };
        function f(v) { return v; } { let self = 3; self++; console.log(self); } try { throw 5; } catch (v) { console.log(v); }
        class D extends C { v = v; } v: for (const tag of [1]) continue v;
        console.log(self(), self?.(), tag\`\`, { v }, w, u, f(2), new D().v, ((x = v) => x)(), this); export {};`,
      "a.js": `export default class {}
        [1].map(String); export const { v } = { v: 1 }; export function self() { return this; } export const tag = self;`,
    },
    "4\n5\nundefined undefined undefined { v: 1 } 1 u 2 1 1 undefined",
  ],
  "CommonJS, imported in each way": [
    {
      "index.js": `import d, { n, up } from "./c"; import * as all from "./star"; import { n as m } from "./star"; import "./node.mjs";
        import f from "./f"; import "./plain"; up(); console.log(d, n, m, Object.keys(all).join(), f());
        import("./f").then((loaded) => console.log(Object.keys(loaded), loaded.default()));`,
      "c.js": 'exports.__esModule = true; exports.default = "d"; this.n = 0; exports.up = () => exports.n++;',
      "star.js": 'export * from "./c"; export const own = 1;',
      "node.mjs": 'import d from "./c"; console.log(typeof d);',
      "f.js": 'module.exports = () => "f"; return; throw 1;',
      "plain.js": 'console.log("plain");',
    },
    "object\nplain\nd 1 1 own,__esModule,n,up f\n[ 'default' ] f",
  ],
  "require of modules, of JSON, in cycles and after a throw": [
    {
      "index.js": `exports.early = 1; const e = require("./e"); e.up(); console.log(e.__esModule, e.n, require("./back"), require("./d.json"));
        for (const _ of [1, 2]) for (const get of [() => module.require("./bad"), () => require("./worse")]) try { get(); } catch (error) { console.log(error); }`,
      "e.js": "export let n = 0; export const up = () => n++;",
      "back.js": 'try { require("./none"); } catch {} module.exports = require("./index").early;',
      "bad.js": "throw globalThis.tries = (globalThis.tries ?? 0) + 1;",
      "worse.js": 'console.log("once"); throw "worse"; export {};',
      "d.json": { a: 1 },
    },
    "true 1 1 { a: 1 }\n1\nonce\nworse\n2\nworse",
  ],
  "sideEffects: false": [
    {
      ...PURE,
      "node_modules/pure/index.js":
        'console.log("barrel"); export * from "./a"; export * from "./b"; export * from "./named";',
      "node_modules/pure/named.js": 'console.log("named"); export { c } from "./c"; export { d } from "./d";',
      ...Object.fromEntries(
        "abcd"
          .split("")
          .map((name) => [`node_modules/pure/${name}.js`, `console.log("${name}"); export const ${name} = [];`]),
      ),
      "index.js": 'import { c, b, a } from "pure"; console.log(c, b);',
    },
    "b\nc\nnamed\n[] []",
  ],
  "lazy modules, which share state and run once": [
    {
      "index.js": `import { next } from "./count"; next();
        (async () => { const a = await import("./a"), b = await import(globalThis.no ? "./a" : "./b");
          console.log(a.a, b.b, a === (await import("./a")), a[Symbol.toStringTag], (await import("./count")).next()); })();`,
      "count.js": "let count = 0; export const next = () => ++count;",
      "shared.js": 'console.log("shared"); export { next } from "./count";',
      "a.js": 'import { next } from "./shared"; export const a = next();',
      "b.js": 'import { next } from "./shared"; import { sep } from "node:path/posix"; export const b = next() + sep;',
      [CONFIG]: { platform: "node" },
    },
    "shared\n2 3/ true Module 4",
  ],
  "externals, an empty module and a hashbang": [
    {
      "index.js": `#!/usr/bin/env node
        import fs, { existsSync } from "node:fs"; import { sep } from "./star"; import gone, { part } from "gone";
        import { syncBuiltinESMExports } from "node:module"; fs.existsSync = () => "patched"; syncBuiltinESMExports();
        console.log(existsSync(), sep, gone, part, require("node:os").EOL.length > 0); export {};`,
      "star.js": 'export * from "node:path/posix";',
      [CONFIG]: { platform: "node", alias: { gone: false } },
    },
    "patched / {} undefined true",
  ],
  "types, JSON keys, text and assets": [
    {
      "index.ts": `import * as all from "./all"; import { a } from "./d.json"; import whole from "./e.json"; import raw from "./t.txt?raw";
        import url from "./t.txt"; console.log(Object.keys(all), a, Object.keys(whole), raw, url.length, new URL("./t.txt", import.meta.url).protocol);`,
      "all.ts": 'export { Shape, Kind } from "./shapes";',
      "shapes.ts": "export interface Shape {} export enum Kind { A }",
      "d.json": { a: 1, hidden: 2 },
      "e.json": { default: 1, "b-c": 2 },
      "t.txt": "text",
    },
    "[ 'Kind' ] 1 [ 'default', 'b-c' ] text 15 file:",
  ],
};

describe("a joined bundle runs as esbuild's link does", () => {
  test.for(Object.entries(ALIKE))("%s", async ([, [files, expected]]) => {
    const project = new Project(inSrc(files));
    const [joined, linked] = [await project.build(JOINED), await project.build(LINKED)];
    expect(await project.printed(linked)).toBe(expected);
    expect(await project.printed(joined)).toBe(expected);
    expect([isJoined(project, joined), isJoined(project, linked)]).toEqual([true, false]);
  });

  test("stylesheets keep their order, and CSS modules their names", async () => {
    const sheets = "abcde".split("").map((name) => [`${name}.css`, `.${name} { top: 0 }`]);
    const project = new Project(
      inSrc({
        ...Object.fromEntries(sheets),
        "index.js": `import("./lazy"); require("./d.css"); import "./b.css"; import "./one"; import s, { x } from "./s.module.css";
          import t from "./t/s.module.css"; console.log(s.x, x, t.x);`,
        "one.js": 'import "./a.css"; import "./b.css";',
        "lazy.js": 'import "./c.css";',
        "c.css": '@import "./e.css"; .c { top: 0 }',
        "s.module.css": ".x { top: 1px }",
        "src/t/s.module.css": '.x { composes: x from "../s.module.css"; top: 2px }',
      }),
    );
    const joined = await project.build(JOINED);
    const linked = await project.build(LINKED);
    expect(isJoined(project, joined)).toBe(true);
    const rules = (record) => project.outputs(record)["index.css"].match(/^\.\w+/gm);
    expect(rules(joined)).toEqual(rules(linked));
    expect(rules(joined)).toHaveLength(7);
    expect(await project.printed(joined)).toBe(await project.printed(linked));
  });

  test("entries export their names, and share their modules", async () => {
    const project = new Project({
      [CONFIG]: { entries: ["a.js", "b.js", "c.cjs"] },
      "a.js": 'export * from "./count"; export default "a"; export const later = () => import("./b");',
      "b.js": 'export { next as "next-b" } from "./count";',
      "c.cjs": "exports.c = 1;",
      "count.js": "let count = 0; export const next = () => ++count;",
    });
    const record = await project.build(JOINED);
    expect(isJoined(project, record)).toBe(true);
    const [a, b, c] = record.outputs.filter(({ entry }) => entry).map(({ file }) => `./${file}`);
    project.write(
      "use.js",
      `import * as a from "${a}"; import c from "${c}"; const later = await a.later(), b = await import("${b}");
      console.log(Object.keys(a).join(), a.next(), later["next-b"](), b["next-b"](), c);`,
    );
    expect(await project.printed({ outputs: [{ entry: "use.js", file: "use.js" }] })).toBe(
      "default,later,next 1 2 3 { c: 1 }",
    );
  });
});

test.for([
  ["top-level await", "await 0;"],
  ["an entry's export that changes", "export let n = 0; n++;"],
  ["a missing export", 'import { none } from "./a"; none();'],
  ["a missing export in a namespace", 'import * as all from "./a"; console.log(all.none);'],
  ["an ambiguous export", 'import { a } from "./both"; a();'],
  ["a missing class", 'import { none } from "./s.module.css"; none();'],
  ["an assignment to an import", 'import { a } from "./a"; a = 1;'],
  ["an assignment to a constant", "const a = 1; [a] = [2]; export {};"],
  ["an import that is ignored", 'import "pure";'],
  ["a require that is missing outside try", 'if (globalThis.a) require("./none");'],
  ["eval beside an import", 'import { a } from "./a"; eval("a");'],
  ["an import beside module.exports", 'import { a } from "./a"; module.exports = a;'],
])("%s is left to esbuild, with its errors and warnings", async ([, index]) => {
  const project = new Project(
    inSrc({
      ...PURE,
      "node_modules/pure/index.js": "f(); export {};",
      "index.js": index,
      "a.js": "export const a = 1;",
      "b.js": "export const a = 2;",
      "both.js": 'export * from "./a"; export * from "./b";',
      "s.module.css": ".x { top: 0 }",
    }),
  );
  const [ours, linked] = [await project.tryBuild(JOINED), await project.tryBuild(LINKED)];
  expect([ours.errors, ours.warnings]).toEqual([linked.errors, linked.warnings]);
  expect(isJoined(project, ours)).toBe(false);
});

test("a map leads to each module's source, past rewritten imports", async () => {
  const files = {
    "src/index.ts":
      'import {\n  a,\n} from "./a";\nimport "./c.cjs";\ntype T = 1;\nexport const b = [a(a), { a }, "in index"];',
    "src/a.ts": '// note\nexport default class { x = "in class" }\nexport const a = (x: unknown) => "in a";',
    "src/c.cjs": '\n\nexports.c = "in c";',
  };
  const project = new Project(files);
  const out = project.outputs(await project.build(JOINED));
  const map = new AnyMap(out["index.js.map"]);
  const original = (text) => {
    const { line, character } = positionOf(out["index.js"], text);
    return originalPositionFor(map, { line: line + 1, column: character });
  };
  for (const [source, code] of Object.entries(files)) {
    for (const text of code.match(/"in \w+"/g)) {
      const { line, character } = positionOf(code, text);
      expect(original(text)).toMatchObject({ source, line: line + 1, column: character });
    }
    expect(map.sourcesContent[map.sources.indexOf(source)]).toBe(code);
  }
  expect(original("(0, __imports.a)")).toMatchObject({ source: "src/index.ts", line: 6, column: 18 });
  expect(original("__culprit.start").source).toBeNull();
});

test("an edit in a long chain rewrites one part, the entry and the page", async () => {
  const link = (index, text = "") => `import { n as below } from "./m${index + 1}"; export const n = below + 1;${text}`;
  const project = new Project({
    ...Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`m${index}.js`, link(index)])),
    "m300.js": "export const n = 0;",
    "main.js": 'import("./m0").then(({ n }) => console.log(n));',
    "index.html": '<script type="module" src="./main.js"></script>',
  });
  const first = await project.build(JOINED);
  expect(first.outputs.length).toBeGreaterThan(8);
  const next = await project.rebuild({ "m150.js": link(150, ' console.log("edited");') }, JOINED);
  const rewritten = next.outputs.filter(({ change, name }) => change !== "same" && !name.endsWith(".map"));
  expect(rewritten.map(({ name }) => name)).toEqual(["index.html", "main.js", expect.stringMatching(/\.js$/)]);
  expect(await project.printed(next)).toBe("edited\n300");
  project.edit({ "m150.js": link(150).replace("const n", "const m") });
  const broken = await project.tryBuild(JOINED);
  expect(broken.errors).toMatchObject([{ file: "m149.js" }]);
});
