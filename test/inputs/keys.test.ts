import { describe, expect, test } from "vitest";
import { folderWith } from "../support/command-line.ts";
import { SavedProject, subjects } from "./saved.ts";

const LETTERS = { "a.js": 'console.log("a");', "b.js": 'console.log("b");' };

test.each([
  ['{\n  "name": "app",\n}', 2, 16, "comma after the last item"],
  ['{\n  // Ours\n  "name": "app"\n}', 2, 3, "may not have comments"],
  ["{ “name”: “app” }", 1, 3, "straight double quotes"],
  ['{ "size": NaN }', 1, 11, "Write null"],
  ["{ 'name': 'app' }", 1, 3, "straight double quotes"],
  ['{\u00A0"name": "app" }', 1, 2, "invisible character"],
  ['{\n<<<<<<< HEAD\n"name": "app" }', 2, 1, "merge conflict"],
  ['{ "source": "src\\index.js" }', 1, 13, "must be doubled"],
])("package.json is strict, as for npm, and %j is told why", async (text, line, column, words) => {
  const error = await new SavedProject({ "package.json": text, "src/index.js": "" }).error();
  expect(error).toMatchObject({ file: "package.json", line, column, message: expect.stringContaining(words) });
});

test("an empty config has no settings, and an empty JSON module is an error", async () => {
  const files = { "tsconfig.json": "", "culprit.config.json": "// None\n", "src/a.json": "\n" };
  const project = new SavedProject({ ...files, "src/index.ts": 'import a from "./a.json"; console.log(a);' });
  expect(await project.error()).toMatchObject({ file: "src/a.json", message: expect.stringContaining("empty") });
  expect(await project.printed(await project.rebuild({ "src/a.json": "[1, /* two */ 2,]" }))).toBe("[ 1, 2 ]");
});

test("a plugin sees -0 as 0 in a key and in an option, as the cache holds it", async () => {
  const project = new SavedProject({
    "sign.mjs": `export default { name: "sign", async transform(_, build) {
      const seen = [await build.key("data.json", ["n"]), build.pluginOptions.n];
      return { code: "console.log(" + seen.map((n) => Object.is(n, -0)) + ");" };
    } };`,
    "data.json": '{ "n": -0 }',
    "src/index.js": "",
  });
  const options = { plugins: [{ use: "./sign.mjs", options: { n: -0 } }] };
  expect(await project.printed(await project.build({ options }))).toBe("false false");
  expect((await project.rebuild({ "data.json": '{ "n": 0 }' }, { options })).causes).toEqual([]);
});

test("a define that lacks its inner quotes is one error, which names the option", async () => {
  const project = new SavedProject({
    "culprit.config.json": { define: { API: "/v1" } },
    "src/index.js": "console.log(API);",
  });
  expect(await project.error()).toMatchObject({ message: expect.stringContaining('"define.API"'), inOptions: true });
  const record = await project.rebuild({ "culprit.config.json": { define: { API: '"/v1"' } } });
  expect(await project.printed(record)).toBe("/v1");
});

test("an inline module that is never closed is an error at its tag", async () => {
  const error = await new SavedProject({ "index.html": '<p>\n<script type="module">start();' }).error();
  expect(error).toMatchObject({ file: "index.html", line: 2, message: expect.stringContaining("</script>") });
});

test("an empty section of browserslist keeps the defaults from applying, as in browserslist", async () => {
  const project = new SavedProject({ "src/index.js": "window.a?.();", ".browserslistrc": "chrome 70\n[production]\n" });
  expect(project.outputs(await project.build())["index.js"]).toContain("?.");
  expect(project.outputs(await project.rebuild({ ".browserslistrc": "chrome 70\n" }))["index.js"]).not.toContain("?.");
});

describe("of two equal keys the last counts, and an edit to the first has no effect", () => {
  const paths = (file) => `"paths": { "lib": ["./${file}.js"] }`;
  test.each([
    ["package.json", (x, y) => `{ "alias": { "lib": "./${x}.js", "lib": "./${y}.js" } }`, 'import "lib";', "alias.lib"],
    [
      "tsconfig.json",
      (x, y) => `{ "compilerOptions": { ${paths(x)} }, /* Again */ "compilerOptions": { ${paths(y)} } }`,
      'import "lib";',
      "compilerOptions.paths.lib",
    ],
    [
      "culprit.config.json",
      (x, y) => `{ "alias": { "lib": "./${x}.js", "lib": "./${y}.js" } }`,
      'import "lib";',
      "alias.lib",
    ],
    [".env", (x, y) => `WORD=${x}\nexport WORD=${y}\n`, "console.log(process.env.WORD);", "WORD"],
    ["d.json", (x, y) => `{ "w": "${x}", "w": "${y}" }`, 'import { w } from "../d.json"; console.log(w);', "w"],
  ])("in %s", async (file, text, source, key) => {
    const project = new SavedProject({ ...LETTERS, "src/index.ts": source, [file]: text("a", "b") });
    expect(await project.printed(await project.build())).toBe("b");
    expect((await project.rebuild({ [file]: text("c", "b") })).causes).toEqual([]);
    const record = await project.rebuild({ [file]: text("c", "a") });
    expect(subjects(record.causes)).toEqual([expect.stringContaining(`${file} ${key}`)]);
    expect(await project.printed(record)).toBe("a");
  });
});

describe("__proto__ is a key like any other", () => {
  test.each([
    ["package.json", (x) => `{ "alias": { "__proto__": "./${x}.js" } }`, 'import "__proto__";'],
    [
      "tsconfig.json",
      (x) => `{ "compilerOptions": { "paths": { "__proto__": ["./${x}.js"], } } }`,
      'import "__proto__";',
    ],
    ["culprit.config.json", (x) => `{ "define": { "__proto__": "\\"${x}\\"" }, }`, "console.log(__proto__);"],
    ["d.json", (x) => `{ "__proto__": "${x}" }`, 'import { __proto__ as p } from "../d.json"; console.log(p);'],
  ])("in %s", async (file, text, source) => {
    const project = new SavedProject({ ...LETTERS, "src/index.ts": source, [file]: text("a") });
    expect(await project.printed(await project.build())).toBe("a");
    const record = await project.rebuild({ [file]: text("b") });
    expect(record.causes.map((cause) => [cause.file, cause.path.at(-1)])).toEqual([[file, "__proto__"]]);
    expect(await project.printed(record)).toBe("b");
  });

  test.each(["production", "development"])("in a whole JSON module, in %s", async (mode) => {
    const source = 'import d from "./d.json"; console.log(JSON.stringify(d), d.x);';
    const project = new SavedProject({ "src/index.js": source, "src/d.json": '{ "__proto__": { "x": 1 } }' });
    expect(await project.printed(await project.build({ mode }))).toBe('{"__proto__":{"x":1}} undefined');
  });

  test("and lends no keys to the object around it", async () => {
    const project = new SavedProject({ ...LETTERS, "package.json": '{ "__proto__": { "source": "a.js" } }' });
    expect((await project.error()).message).toContain("nothing to build");
    project.write("culprit.config.json", '{ "__proto__": { "entries": ["a.js"] } }');
    expect((await project.error()).message).toContain('There is no option "__proto__"');
  });
});

test(".env values are quoted, escaped and spread over lines as dotenv has it", async () => {
  const variables = {
    A: ["export A = plain words # note", "plain words"],
    B: ['B="one\\ntwo # kept"', "one\ntwo # kept"],
    C: ["C='one\\ntwo'", "one\\ntwo"],
    D: ['export D="one\r\nA=two"', "one\nA=two"],
    E: ['E=`it\'s "so"`', 'it\'s "so"'],
    F: ["F=", ""],
    G: ["G=${A}=$A", "${A}=$A"],
  };
  const reads = Object.keys(variables).map((name) => `process.env.${name}`);
  const project = new SavedProject({
    "src/index.js": `console.log(JSON.stringify([${reads.join()}]));`,
    ".env": Object.values(variables)
      .map(([line]) => line)
      .join("\r\n"),
  });
  expect(JSON.parse(await project.printed(await project.build()))).toEqual(
    Object.values(variables).map(([, value]) => value),
  );
  project.replace(".env", "A=two", "A=three");
  expect(subjects((await project.rebuild()).causes)).toEqual(["env .env D"]);
});

test("a row put at the top of a long table is one cause", async () => {
  const rows = (first) => ({ rows: Array.from({ length: 2000 }, (_, index) => ({ id: first + index })) });
  const source = 'import { rows } from "./d.json"; console.log(rows[0].id);';
  const project = new SavedProject({ "src/index.js": source, "src/d.json": rows(1) });
  await project.build();
  const record = await project.rebuild({ "src/d.json": rows(0) });
  expect(record.causes).toMatchObject([{ file: "src/d.json", path: ["rows"], note: "2,000 keys in it differ." }]);
  expect(record.ignored).toEqual([]);
});

describe("a misspelling", () => {
  const withOptions = (options) => new SavedProject({ "src/index.js": "", "culprit.config.json": options });

  test.each([
    [{ SOURCE_MAP: false }, 'Did you mean "sourceMap"?'],
    [{ entry: ["a.js"] }, 'Did you mean "entries"?'],
    [{ cache: { maxsize: "1GB" } }, 'Did you mean "maxSize"?'],
    [{ plugins: [{ use: "a", includes: "*" }] }, 'Did you mean "include"?'],
    [{ platform: "Node" }, 'Did you mean "node"?'],
    [{ outDir: "build" }, "Did you mean the flag --out-dir?"],
    [{ plugins: [{ use: "a", foo: 1 }] }, "Known here: use, include, options."],
  ])("in %j is told: %s", async (options, advice) => {
    expect(await withOptions(options).error()).toMatchObject({
      message: expect.stringContaining(advice),
      line: expect.any(Number),
    });
  });

  test("of a feature flag of ours is one warning, and the user's own flags are none", async () => {
    const project = withOptions({ featureFlags: { configKeyInvalidaton: false, loud: true } });
    const { warnings } = await project.build({ options: { minify: false } });
    expect(warnings).toMatchObject([
      { line: 3, message: expect.stringContaining('Did you mean "configKeyInvalidation"?') },
    ]);
  });

  test.each([
    [["--outDir", "x"], "Did you mean --out-dir?"],
    [["--set", "minfy=false"], 'Did you mean "minify"?'],
    [["--mode", "prod"], "development, production"],
  ])("in %j is told: %s", async (flags, advice) => {
    const { status, stderr } = await folderWith({ "src/index.js": "" }).culprit(["build", ...flags]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(advice)]);
  });
});
