import fc from "fast-check";
import { expect, test } from "vitest";
import * as model from "./index.ts";

test.each([
  [model.formatMs, 0, "0 ms"],
  [model.formatMs, 0.2, "<1 ms"],
  [model.formatMs, 999.6, "1.0 s"],
  [model.formatMs, 1940, "1.9 s"],
  [model.formatMs, 59_990, "1 min 0 s"],
  [model.formatBytes, 999, "999 B"],
  [model.formatBytes, 1834, "1.8 kB"],
  [model.formatBytes, 999_990, "1.0 MB"],
  [model.formatNumber, 1_234_567, "1,234,567"],
  [model.formatValue, { a: [1, "[hidden 0a]"] }, '{ "a": [1, [hidden 0a]] }'],
  [model.formatKeyPath, ["exports", "./a.js", "import"], 'exports["./a.js"].import'],
])("%o of %j is %s", (format, value, text) => expect(format(value)).toBe(text));

test("any key path can be typed as it is printed", () => {
  const key = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...'a0."[]\\ '.split("")) }));
  fc.assert(
    fc.property(fc.array(key), (path) => {
      expect(model.parseKeyPath(model.formatKeyPath(path))).toEqual(path);
    }),
    { seed: 1 },
  );
});

test.each([".a", "a..b", "a.", "a[", 'a["\\x"]', "a[b]"])("%s is no key path", (text) => {
  expect(model.parseKeyPath(text)).toBeUndefined();
});

const key = { kind: "key", file: "package.json", path: ["a"] };

test.each([
  [{ ...key, before: "x", after: "y" }, 'package.json › a: "x" → "y"'],
  [{ ...key, change: "added", after: null }, "package.json › a: added: null"],
  [{ ...key, change: "removed", before: false }, "package.json › a: removed: was false"],
  [{ ...key, before: { x: 1, y: 2 }, after: { y: 2, x: 1 } }, "package.json › a: keys reordered"],
  [{ kind: "option", path: ["define", "API"], before: '"/v1"', after: '"/v2"' }, 'option define.API: "/v1" → "/v2"'],
  [{ kind: "env", name: "A", before: "[hidden 01]", after: "[hidden 02]" }, "variable A: changed (value hidden)"],
  [{ kind: "file", file: "a.ts", change: "changed" }, "a.ts: content changed"],
  [{ kind: "glob", pattern: "*.ts", file: "a.ts", change: "removed" }, "a.ts in *.ts: left the matches"],
  [{ kind: "package", name: "p", before: "1.0.0", after: "2.0.0" }, "package p: 1.0.0 → 2.0.0"],
  [{ kind: "tool", name: "banner", file: "b.mjs" }, "tool banner: b.mjs changed"],
  [{ kind: "tag", name: "cms" }, "tag cms: invalidated"],
  [{ kind: "expiry", name: "feed" }, "expiry of feed: outlived its time to live"],
  [{ kind: "uncacheable", name: "clock" }, "uncacheable clock: runs in every build"],
  [{ kind: "cache", name: "corrupt" }, "damaged cache: "],
  [{ kind: "unknown" }, "unknown cause: no recorded input differs"],
])("words %j", (change, text) => {
  expect(`${model.describeSubject(change)}: ${model.describeChange(change)}`).toBe(text);
  expect(model.sentenceText(model.sayChange(change))).toBe(model.describeChange(change));
});

test("long values are cut where they differ", () => {
  const [start, end] = ["a".repeat(200), "z".repeat(200)];
  const text = model.describeChange({ ...key, before: `${start}OLD${end}`, after: `${start}NEW${end}` }, 20);
  expect(text).toBe("…aaaaaOLDzzzzzzzzzz… → …aaaaaNEWzzzzzzzzzz…");
});

test("a key named like an object's own method has no meaning", () => {
  expect(model.whyItMatters({ ...key, path: ["constructor"] })).toBeUndefined();
  expect(model.whyItMatters({ ...key, path: ["browserslist", "production"] })).toContain("syntax target");
});

test.each([
  [{ modules: { total: 4000, rebuilt: ["a"] } }, "Rebuilt 1 of 4,000 modules in 2.0 s"],
  [{ previous: null, modules: { total: 1, rebuilt: ["a"] } }, "Built 1 module in 2.0 s"],
  [{}, "Nothing to rebuild: 2 modules up to date in 2.0 s"],
  [{ stale: [{ ...key, modules: ["a"] }] }, "Reused 2 modules in 2.0 s, and 1 may be stale"],
  [{ causes: [key] }, "Rebuilt none of 2 modules in 2.0 s"],
  [{ causes: [key], outputs: [{ change: "changed" }] }, "Updated the output from 2 cached modules in 2.0 s"],
  [{ status: "failed", errors: [{}, {}] }, "Build failed with 2 errors in 2.0 s"],
])("headline of %j", (fields, text) => {
  const base = { tool: "culprit", status: "ok", previous: 1, durationMs: 2000, causes: [], stale: [], outputs: [] };
  expect(model.headline({ ...base, modules: { total: 2, rebuilt: [] }, ...fields })).toBe(text);
});

const many = (count, make) =>
  Array.from({ length: count }, (_, n) => ({ modules: ["shared", `m${n}`], costMs: 1, ...make(n) }));

test("an install and a checkout are one group each, and a key keeps its own", () => {
  const groups = model.groupCauses([
    ...many(300, (n) => ({ kind: "package", name: `p${n}` })),
    ...many(40, (n) => ({ kind: "file", file: `f${n}` })),
    ...many(1, () => key),
  ]);
  expect(groups.map(({ title, moduleCount, costMs }) => [title, moduleCount, costMs])).toEqual([
    ["300 packages changed", 301, 300],
    ["40 files changed", 41, 40],
    ["package.json › a", 2, 1],
  ]);
});

test("what cannot be folded by kind ends in one last group", () => {
  const groups = model.groupCauses(
    many(6, (n) => ({ kind: "tag", name: `t${n}`, costMs: n })),
    3,
  );
  expect(groups.map(({ title }) => title)).toEqual(["tag t5", "tag t4", "4 other causes"]);
});

test("files that were only touched share one line, after the real changes", () => {
  const touched = many(300, (n) => ({ kind: "file", file: `f${n}`, why: "same-content" }));
  expect(model.describeAllIgnored([...touched, { ...key, why: "unread" }])).toEqual([
    "package.json › a (nothing reads it)",
    "300 files touched (same content)",
  ]);
});

test.each([
  [1, "partly needless: 1 of 2 came out the same"],
  [2, "partly needless: every module came out the same, but the output may differ"],
])("a verdict where %d of 2 modules came out the same", (cameOutSame, text) => {
  expect(model.describeVerdict({ verdict: "partly-needless", modules: ["a", "b"], cameOutSame })).toBe(text);
});
