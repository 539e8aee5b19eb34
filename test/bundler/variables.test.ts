import { expect, test } from "vitest";
import { built, CONFIG, printedBy } from "./helpers.ts";

const FORMS = [
  "return process.env.V1",
  "return process.env?.V2",
  'return process.env["V3"]',
  "return process.env[`V4`]",
  "const { V5 } = process.env; return V5",
  "return process.env.\\u00566",
  "return (process.env as any).V7",
  'return process.env["V" + "8"]',
  'enum Key { A = "V9" } return process.env[Key.A]',
  "return globalThis.process.env.V10",
  "return import.meta.env.V11",
  "return import.meta.env?.V12",
  "const { V13, ...rest } = import.meta.env; return V13",
  'return process.env?.["V14"]',
];

test.each(["chrome 120", "chrome 55"])("every way to name a variable is inlined for %s", async (browserslist) => {
  const env = Object.fromEntries(FORMS.map((_, index) => [`V${index + 1}`, `v${index + 1}`]));
  const { project, record, out } = await built(
    {
      "package.json": { browserslist },
      "src/index.ts": FORMS.map((form) => `console.log((() => { ${form}; })());`).join("\n"),
    },
    { ...env, OTHER: "unnamed" },
  );
  expect((await project.printed(record)).split("\n")).toEqual(Object.values(env));
  expect(Object.values(out).join()).not.toContain("unnamed");
});

test("the whole object is empty, a shadowed process is left alone, and packages get NODE_ENV alone", async () => {
  const printed = await printedBy(
    {
      "node_modules/dep/index.js": "console.log(process.env.NODE_ENV, process.env.A);",
      "src/whole.js": 'console.log(process.env, process.env.hasOwnProperty("A"));',
      "src/index.js":
        'import "dep"; import "./whole"; ((process) => console.log(process.env.A))({ env: { A: "own" } });',
    },
    { A: "outer" },
  );
  expect(printed).toBe("production undefined\n{} false\nown");
});

test("import.meta.env taken whole holds the built-in names alone, and destructured only those named", async () => {
  const { project, record } = await built(
    {
      "src/named.js": "const { MODE } = import.meta.env; console.log(MODE);",
      "src/index.js": 'import "./named"; const env = import.meta.env; console.log(env.PROD, env.A);',
    },
    { A: "a" },
  );
  expect(await project.printed(record)).toBe("production\ntrue undefined");
  expect((await project.rebuild({ [CONFIG]: { publicPath: "/b/" } })).modules.rebuilt).toEqual(["src/index.js"]);
});

test("under Node, process.env is the running program's", async () => {
  const files = { [CONFIG]: { platform: "node" }, "src/index.js": "console.log(process.env.A, process.env.NODE_ENV);" };
  expect((await built(files, { A: "a" })).out["index.js"]).toContain("process.env.A,process.env.NODE_ENV");
});

test("a define of a variable wins in every form, and its value is not substituted again", async () => {
  const printed = await printedBy(
    {
      [CONFIG]: { define: { "process.env.A": '"defined"', FIRST: "Math.PI", "Math.PI": "3" } },
      "src/index.js": "const { A } = process.env; console.log(A, process.env.A, globalThis.process.env.A, FIRST > 3);",
    },
    { A: "outer" },
  );
  expect(printed).toBe("defined defined defined true");
});

test("a define or a variable rebuilds only the modules that mention it", async () => {
  const { project } = await built({
    "src/a.js": "console.log(typeof __A__);",
    "src/b.js": "console.log(process.env.B);",
    "src/index.js": 'import "./a"; import "./b";',
  });
  const rebuilt = async (define) => (await project.rebuild({ [CONFIG]: { define } })).modules.rebuilt;
  expect(await rebuilt({ __UNUSED__: "1" })).toEqual([]);
  expect(await rebuilt({ __UNUSED__: "1", __A__: "1" })).toEqual(["src/a.js"]);
  expect(await rebuilt({ __A__: "true", __UNUSED__: "2" })).toEqual(["src/a.js"]);
  // The first build's result serves again.
  expect(await rebuilt({})).toEqual([]);
  project.env = { B: "b", C: "c" };
  expect(await rebuilt({})).toEqual(["src/b.js"]);
});
