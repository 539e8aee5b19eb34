// The parsers that we wrote, on mangled text. FUZZ_ROUNDS sets how many cases each test tries.
import browserslist from "browserslist";
import fc from "fast-check";
import { expect, test } from "vitest";
import { optionsSetBy } from "../../cli/src/build-flags.ts";
import { UsageError } from "../../cli/src/invocation.ts";
import { doubtsInOptions, faultsInOptions } from "../../engine/src/bundler/config/validate.ts";
import { compileHtml, inlineScript } from "../../engine/src/bundler/transform/html.ts";
import { parseConfig, tryParseConfig } from "../../engine/src/keys/formats.ts";
import { listKeys, overriderOf } from "../../engine/src/keys/ranges.ts";
import { formatKeyPath, parseKeyPath, valueAt } from "../../engine/src/model/index.ts";
import { lostInFile } from "../../engine/src/system/encoding.ts";
import { decodeText } from "../../engine/src/system/files.ts";

const numRuns = Number(process.env.FUZZ_ROUNDS ?? 400);
const check = (arbitrary, holds) =>
  fc.assert(
    fc.property(arbitrary, (each) => void holds(each)),
    { seed: 8, numRuns },
  );

const MARKS = [
  ..."{}[]()<>\"'`,:=.#/\\*&- \t\n\r\0é\u00A0\uFEFF\u2028".split(""),
  "\r\n",
  "😀",
  "\uD83D",
  "__proto__",
  "${",
  "//",
  "/*",
];
const joined = (parts) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 14, size: "max" }).map((each) => each.join(""));

/** The sample after a few cuts and insertions. */
function mangled(sample) {
  const edit = fc.tuple(fc.nat(sample.length), fc.nat(4), fc.constantFrom("", ...MARKS, ...sample.split(/(?<=\n)/)));
  const apply = (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut);
  return fc.array(edit, { maxLength: 4 }).map((edits) => edits.reduce(apply, sample));
}

const SAMPLES = {
  "package.json": '{\n"a": { "b": [1, { "c": "😀" }] },\n"__proto__": null\n}\n',
  "tsconfig.json": '// note\n{\n"a": { "b": [[], {}], },\n/* c */ "d": "e",\n}\n',
  "a.yaml": "a: &x\n  b: [1, { c: 2 }]\nd:\n  - e: *x\n  - <<: *x\n",
  "a.toml": 'a.b = { c = 1 }\n[t]\n"u" = [{ v = 1 }]\n[[w.x]]\ny = """\nz"""\n',
  ".env": "A=1 # c\nexport B=\"x\ny\"\nC='z'\nD: `w`\n",
  ".browserslistrc": "chrome 70, ie 11 # c\n[production staging]\n> 1%\n[test]\n",
  "culprit.config.ts":
    "const c: C = define(() => ({\na: [{ b: `${1}` }, ...d],\n'e': /}/,\nf }));\nexport default c;\n",
};

test.each(Object.entries(SAMPLES))("%s gives a value or a named fault, and ranges inside its text", (file, sample) => {
  check(mangled(sample), (text) => {
    if (!file.endsWith(".ts")) tryParseConfig(file, text);
    for (const { key, value = key } of listKeys(file, text))
      for (const { start, end } of [key, value]) expect(0 <= start && start <= end && end <= text.length).toBe(true);
  });
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test.each(["package.json", "tsconfig.json"])("in %s the text at a key that counts is its parsed value", (file) => {
  check(mangled(SAMPLES[file]), (text) => {
    const parsed = tryParseConfig(file, text);
    const keys = parsed === undefined ? [] : listKeys(file, text);
    for (const { path, value } of keys.filter((key) => !overriderOf(file, keys, key)))
      expect(JSON.stringify(parseConfig("a.json", text.slice(value.start, value.end)))).toBe(
        JSON.stringify(valueAt(parsed, path)),
      );
  });
});

test.each([".env", ".browserslistrc"])("in %s the keys with a range are those that are parsed", (file) => {
  // dotenv drops the first. The defaults and the name of a blank heading are there though nobody wrote them.
  const names = (all) => [...new Set(all)].filter((name) => !["__proto__", "defaults", ""].includes(name)).sort();
  check(mangled(SAMPLES[file]), (text) => {
    const parsed = tryParseConfig(file, text);
    if (parsed) expect(names(listKeys(file, text).map(({ path }) => path[0]))).toEqual(names(Object.keys(parsed)));
  });
});

test("a browserslist file means to us what it means to browserslist", () => {
  const parts = ["chrome 70", "> 1%", "[a]", "[b c]", "[ d ]", "[", "]", "#", ",", " ", "\n", "\n", "\r\n", "😀"];
  check(joined(parts), (text) => {
    let theirs;
    try {
      theirs = browserslist.parseConfig(text);
    } catch (error) {
      // We add a repeated section's queries to the first one's.
      return expect(error.message).toContain("Duplicate section");
    }
    expect(parseConfig(".browserslistrc", text)).toEqual(theirs);
  });
});

test("a key's path is read as it was printed, and --set gives options or a usage error", () => {
  check(fc.array(joined([...MARKS, "a", "0", "01"]), { minLength: 1, maxLength: 3 }), (path) => {
    expect(parseKeyPath(formatKeyPath(path))).toEqual(path);
  });
  check(
    fc.array(joined([...MARKS, "define", "cache", "plugins", "=", "=", ".", "0"]), { maxLength: 3 }),
    (assignments) => {
      let options;
      try {
        options = optionsSetBy(assignments);
      } catch (error) {
        return expect(error).toBeInstanceOf(UsageError);
      }
      for (const { message } of faultsInOptions(options)) expect(message).toMatch(/option/);
    },
  );
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test("options of any shape are told their faults at keys that they have", () => {
  const name = fc.constantFrom(
    "cache",
    "remote",
    "plugins",
    "use",
    "define",
    "featureFlags",
    "platform",
    "__proto__",
    "",
    "x",
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(null, 1, "a", true),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(name, tie("value"), { maxKeys: 3 }),
    ),
  }));
  check(fc.dictionary(name, value, { maxKeys: 3 }), (options) => {
    for (const { path } of [...faultsInOptions(options), ...doubtsInOptions(options)])
      expect(valueAt(options, path.slice(0, -1))).toBeDefined();
  });
});

test("a page has one slot for each of its imports", () => {
  const page = `<head><style>a{b:url("c d.png")}</style>\n<link rel=stylesheet href=a.css></head>\n<b style="c:url(e.png)">
<p><img src="f.png" srcset="g.png 1x, h.png 2x"></b>\n<table><script type=module>i()</script>\n<template><svg><use href="j.svg#k"/>\n`;
  check(mangled(page), (written) => {
    const text = written.replaceAll("\0", "");
    let code, imports;
    try {
      ({ code, imports } = compileHtml({ putBlob: (content) => content }, { file: "index.html", text }));
    } catch (error) {
      return expect(error.message).toContain("Close it with </script>");
    }
    const slots = code.split("\0").filter((_part, index) => index % 2 === 1);
    expect(slots.sort()).toEqual([...imports.keys(), "styles"].map(String).sort());
    expect(text).toContain(inlineScript(text, 0).trim());
  });
});

test("a warning of lost bytes comes just where UTF-8 does not give them back", () => {
  const parts = fc.constantFrom(
    [0x61],
    [0xe9],
    [0xc3, 0xa9],
    [0xef, 0xbf, 0xbd],
    [0xef, 0xbf],
    [0xf0, 0x9f, 0x98],
    [0x80],
  );
  check(fc.array(parts), (bytes) => {
    const content = Buffer.from(bytes.flat());
    const text = decodeText(content);
    expect(lostInFile("a.js", content, text) === undefined).toBe(Buffer.from(text).equals(content));
  });
});
