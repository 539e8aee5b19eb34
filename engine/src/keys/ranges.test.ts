import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { isBranch } from "../model/index.ts";
import { parseConfig } from "./formats.ts";
import { keyAt, listKeys, nearestKey, rangeOfKey } from "./ranges.ts";

/** Each key as `path | its text | its value's text`. */
function written(file, text) {
  const slice = (span) => (span ? text.slice(span.start, span.end) : "");
  return listKeys(file, text).map(({ path, key, value }) => `${path.join("/")} | ${slice(key)} | ${slice(value)}`);
}

const samples = {
  "a.json": [
    '{ // note\n"😀": "😀", "a.b": { "c": [1, 2] },\n"l": [{ "x": 1 }], }',
    [
      '😀 | "😀" | "😀"',
      'a.b | "a.b" | { "c": [1, 2] }',
      'a.b/c | "c" | [1, 2]',
      'l | "l" | [{ "x": 1 }]',
      'l/0 | { "x": 1 } | { "x": 1 }',
      'l/0/x | "x" | 1',
    ],
  ],
  "a.yaml": [
    "😀: 😀 # note\nbase: &base { c: [1, 2] }\nmore: { <<: *base, 7: x }\n",
    [
      "😀 | 😀 | 😀",
      "base | base | { c: [1, 2] }",
      "base/c | c | [1, 2]",
      "more | more | { <<: *base, 7: x }",
      "more/7 | 7 | x",
    ],
  ],
  "a.toml": [
    '"😀" = "😀"\na.b = { c = 1 }\n[t.u]\nv = [1, 2]\n',
    [
      '😀 | "😀" | "😀"',
      "a | a | ",
      "a/b | b | { c = 1 }",
      "a/b/c | c | 1",
      "t | t | ",
      "t/u | u | ",
      "t/u/v | v | [1, 2]",
    ],
  ],
  ".env.local": [
    "A=😀 # note\n# B=1\nexport C = 'x # y'\nEMPTY=\nD=1\n",
    ["A | A | 😀", "C | C | 'x # y'", "EMPTY | EMPTY | ", "D | D | 1"],
  ],
  ".browserslistrc": [
    "chrome 120, ie 11 # 😀\n[production staging]\n> 1%\n",
    ["defaults | chrome 120 | chrome 120, ie 11", "production | production | > 1%", "staging | staging | > 1%"],
  ],
};

describe.each(Object.entries(samples))("%s", (file, [text, expected]) => {
  test("lists every key, also after emoji", () => expect(written(file, text)).toEqual(expected));

  test("stays right with CRLF and a byte-order mark", () => {
    expect(written(file, `\uFEFF${text.replaceAll("\n", "\r\n")}`)).toEqual(expected);
  });

  test("takes text cut off anywhere", () => {
    for (let end = 0; end < text.length; end++) {
      for (const { key } of listKeys(file, text.slice(0, end))) expect(key.end).toBeLessThanOrEqual(end);
    }
  });
});

test("half-typed text keeps the keys around the edit", () => {
  expect(written("package.json", '{ "a": 1,\n "b": ,\n "c": { "d": 2')).toEqual([
    'a | "a" | 1',
    'b | "b" | ',
    'c | "c" | { "d": 2',
    'c/d | "d" | 2',
  ]);
  expect(written("a.toml", 'a = 1\nb = "unfinished\nc = 2')).toEqual(["a | a | 1"]);
});

test("a comment that is never closed ends with the text", () => {
  const text = '{ "a": { "b": 1 /*';
  expect(listKeys("a.json", text)[0].value.end).toBe(text.length);
});

test("as for dotenv, the line after a name and a colon is its value", () => {
  expect(written(".env", "A:\r\nB=1")).toEqual(["A | A | B=1"]);
  expect(parseConfig(".env", "A:\r\nB=1")).toEqual({ A: "B=1" });
});

test("a line inside a quoted .env value is no key", () => {
  expect(written(".env", 'A="one\nB=two"\nC=3')).toEqual(['A | A | "one\nB=two"', "C | C | 3"]);
});

test("finds the key at an offset, and none between keys", () => {
  const text = '{ "a": { "b": ["x", "y"],    "c": 1 } }';
  const pathAt = (part) => keyAt(listKeys("a.json", text), text.indexOf(part))?.path;
  expect(['"a"', '"b"', '"y"', "1", "   "].map(pathAt)).toEqual([["a"], ["a", "b"], ["a", "b"], ["a", "c"], undefined]);
});

test("finds the last of two equal keys, and the parent of an absent one", () => {
  const text = '{ "a": 1, "a": { "b": 2 } }';
  const keys = listKeys("a.json", text);
  expect(rangeOfKey(keys, ["a"]).key.start).toBe(text.lastIndexOf('"a"'));
  expect(rangeOfKey(keys, ["a", "gone"])).toBeUndefined();
  expect(nearestKey(keys, ["a", "gone"]).path).toEqual(["a"]);
  expect(nearestKey(keys, ["gone"])).toBeUndefined();
});

describe("the paths are those of the parsed file", () => {
  const pathsIn = (value, parent = []) =>
    isBranch(value)
      ? Object.entries(value).flatMap(([key, item]) => [[...parent, key], ...pathsIn(item, [...parent, key])])
      : [];
  const distinct = (paths) => [...new Set(paths.map((path) => JSON.stringify(path)))].sort();
  const check = (file, texts) =>
    fc.assert(
      fc.property(texts, (text) => {
        expect(distinct(listKeys(file, text).map(({ path }) => path))).toEqual(
          distinct(pathsIn(parseConfig(file, text))),
        );
      }),
      { seed: 1, numRuns: 200 },
    );

  const name = fc.constantFrom("a", "b.c", "😀", "with space", "0", "true");
  const { table } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.integer(), name),
      fc.array(tie("value"), { maxLength: 3 }),
      tie("table"),
    ),
    table: fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
  }));

  test("JSON", () =>
    check(
      "a.json",
      table.map((value) => JSON.stringify(value)),
    ));
  test("YAML", () =>
    check(
      "a.yaml",
      table.map((value) => toYaml(value)),
    ));
  test("TOML", () =>
    check(
      "a.toml",
      table.map((value) => toToml(value)),
    ));
  test(".env", () => {
    const line = fc.constantFrom(
      "A=1",
      "export B='x'",
      'C="y',
      'D=z"',
      "# E=1",
      "F: 2",
      "G=",
      "",
      " H = 1 # c",
      "text",
    );
    check(
      ".env",
      fc.array(line).map((lines) => lines.join("\n")),
    );
  });
});
