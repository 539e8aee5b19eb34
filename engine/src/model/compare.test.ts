import { expect, test } from "vitest";
import { compareBuilds, describeComparison } from "./compare.ts";
import { describeChange, describeSubject } from "./wording.ts";

function record({ sources = {}, outputs = [], status = "ok", mode = "production", ...snapshot } = {}) {
  return {
    id: 1,
    tool: "culprit",
    mode,
    status,
    outputs: outputs.map((output) => ({ bytes: 1, change: "same", ...output })),
    graph: { modules: Object.entries(sources).map(([path, hash]) => ({ path, hash })) },
    snapshot: { files: {}, options: {}, env: {}, tools: {}, packages: {}, ...snapshot },
  };
}
const compare = (before, after) => compareBuilds(record(before), record(after));
const said = (before, after) =>
  compare(before, after).inputs.map((input) => `${describeSubject(input)}: ${input.onlyIn ?? describeChange(input)}`);

test("names each kind of input once, with both values", () => {
  const at = (n) => ({
    files: { "package.json": { name: "app", version: n }, "culprit.config.json": { minify: n } },
    options: { minify: n },
    optionsFile: "culprit.config.json",
    env: { MODE: `${n}`, SAME: "x", LATE: n === 1 ? null : "on" },
    tools: { esbuild: `${n}.0` },
    packages: { "node_modules/@a/b": `${n}.0` },
    sources: { "a.ts": `${n}`, "b.ts": "same", "node_modules/@a/b/index.js": `${n}` },
  });
  expect(said(at(1), at(2))).toEqual([
    "package.json › version: 1 → 2",
    "option minify: 1 → 2",
    'variable LATE: added: "on"',
    'variable MODE: "1" → "2"',
    "tool esbuild: 1.0 → 2.0",
    "package @a/b: 1.0 → 2.0",
    "a.ts: content changed",
  ]);
  expect(describeComparison(compare(at(1), at(1)))).toBe("No recorded difference");
});

test("what one build never used is not said to have changed", () => {
  expect(said({ env: { A: "1" }, sources: { "a.ts": "1" } }, { files: { "tsconfig.json": {} } })).toEqual([
    "tsconfig.json: after",
    "variable A: before",
    "a.ts: before",
  ]);
});

test("the order of keys is a difference", () => {
  const exporting = (exports) => ({ files: { "package.json": { exports } } });
  expect(said(exporting({ a: 1, b: 2 }), exporting({ b: 2, a: 1 }))).toEqual([
    "package.json › exports: keys reordered",
  ]);
});

test("outputs are paired by name and told apart by hash", () => {
  const comparison = compare(
    {
      outputs: [
        { name: "a", hash: "1" },
        { name: "b", hash: "1" },
        { name: "c", hash: "1" },
      ],
    },
    {
      outputs: [
        { name: "a", hash: "2" },
        { name: "b", hash: "1", change: "changed" },
        { name: "c", change: "removed" },
      ],
    },
  );
  expect(comparison.outputs.map(({ name, change }) => `${name} ${change}`)).toEqual(["a changed", "c removed"]);
  expect(describeComparison(comparison)).toBe("2 outputs differ, though no recorded input does");
});

test("says what it cannot tell", () => {
  const unhashed = { sources: { "a.ts": undefined }, outputs: [{ name: "a.js" }] };
  expect(compare(unhashed, unhashed).undecided).toEqual({ sources: ["a.ts"], outputs: ["a.js"] });
  const { outputs, caveats } = compare({ outputs: [{ name: "a.js" }] }, { status: "failed", mode: "development" });
  expect(outputs).toEqual([]);
  expect(caveats).toEqual([expect.stringContaining("different kinds"), expect.stringContaining("failed")]);
});

test("a value that only one build hides is neither said to differ nor shown", () => {
  const { inputs, caveats } = compare({ env: { HOST: "in-clear" } }, { env: { HOST: "[hidden 0a]" } });
  expect(inputs).toEqual([]);
  expect(caveats).toEqual([expect.stringMatching(/unknown: variable HOST\.$/)]);
});

test("a line of a .env file is named by its variable, unless the environment overrode it", () => {
  const at = (inFile, seen) => ({ files: { ".env": { HOST: inFile } }, env: { HOST: seen } });
  expect(said(at("a", "a"), at("b", "b"))).toEqual(['variable HOST: "a" → "b"']);
  expect(said(at("a", "c"), at("b", "c"))).toEqual(['.env › HOST: "a" → "b"']);
});
