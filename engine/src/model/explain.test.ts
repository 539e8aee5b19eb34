import { describe, expect, test } from "vitest";
import { explainKey, explainModule, readersOf, RETRIED, sentenceText } from "./index.ts";

const key = (...path) => ({ kind: "key", file: "package.json", path });
const read = (depth, ...path) => ({ ...key(...path), depth });
const cause = (subject, modules, more) => ({
  ...subject,
  change: "changed",
  modules,
  costMs: 1900,
  cameOutSame: 0,
  verdict: "needed",
  ...more,
});
const rerun = (id, outcome, via = []) => ({ id, outcome, via, differed: [], causes: [0] });
const compile = (module, reads = []) => ({
  id: `transform ${module}`,
  role: "compile",
  module,
  reads,
  needs: ["target"],
});
const lines = ({ sentences }) => sentences.map(sentenceText);

/** a.js imports b.js, which imports c.js. */
function recordWith({ rebuilt = [], ...fields } = {}) {
  return {
    id: 12,
    tool: "culprit",
    status: "ok",
    causes: [],
    ignored: [],
    stale: [],
    reruns: [],
    modules: { total: 3, rebuilt },
    snapshot: {
      files: { "package.json": { browserslist: ["chrome 70"] } },
      options: {},
      optionsFile: "culprit.config.json",
    },
    graph: {
      modules: [
        { path: "a.js", imports: ["b.js"], requests: ["transform a.js", "resolve import b"], outputs: ["a.js"] },
        { path: "b.js", imports: ["c.js"], requests: ["transform b.js"], outputs: ["a.js"] },
        { path: "c.js", imports: [], requests: ["transform c.js"], outputs: ["a.js"] },
      ],
      requests: [
        { id: "target", role: "settings", reads: [read("shape", "browserslist")], needs: [] },
        compile("a.js", [{ kind: "option", path: ["define", "API"], depth: "value" }]),
        compile("b.js", [{ kind: "env", name: "HOST" }, read("value", "config")]),
        compile("c.js", [{ kind: "file", file: "data.json" }, read("shape", "author")]),
        {
          id: "resolve import b",
          role: "resolve",
          reads: [
            read("names", "alias"),
            read("value", "alias", "b"),
            { kind: "file", file: "package.json", presenceOnly: true },
          ],
          needs: [],
        },
        { id: "link", role: "link", reads: [{ kind: "option", path: ["minify"], depth: "value" }], needs: [] },
      ],
    },
    ...fields,
  };
}

describe("who reads a key", () => {
  test.each([
    ["package.json", ["browserslist"], "3 modules depend on this key."],
    ["package.json", ["browserslist", "0"], "3 modules depend on this key."],
    ["package.json", ["config", "deep", "er"], "b.js depends on this key."],
    ["package.json", ["alias"], "the imports of a.js depend on this key."],
    ["package.json", ["alias", "other"], "only the name of this key is read, so changing its value rebuilds nothing."],
    ["package.json", ["author", "name"], "nothing reads this key, so changing it rebuilds nothing."],
    ["package.json", ["version"], "nothing reads this key, so changing it rebuilds nothing."],
    ["data.json", ["any"], "c.js depends on this key."],
    ["culprit.config.json", ["define"], "a.js depends on this option."],
    ["culprit.config.json", ["minify"], "linking depends on this option."],
    [".env.local", ["HOST"], "b.js depends on this variable."],
  ])("%s %j", (file, path, text) => {
    expect(lines(explainKey(recordWith(), [], file, path))[0]).toBe(`${path.join(".")}: ${text}`);
  });

  test("those who read it are told from those who depend on them", () => {
    const readers = readersOf(recordWith(), key("browserslist"));
    expect(readers).toMatchObject({
      requests: [{ id: "target" }],
      compiled: ["a.js", "b.js", "c.js"],
      resolved: [],
      link: false,
    });
  });

  test.each([{ tool: "webpack" }, { status: "failed" }])(
    "promises nothing where reads may be missing: %j",
    (fields) => {
      expect(lines(explainKey(recordWith(fields), [], "package.json", ["version"]))[0]).not.toContain(
        "rebuilds nothing",
      );
    },
  );
});

describe("a key's past", () => {
  const changed = (id, before, after) =>
    recordWith({ id, causes: [cause(key("browserslist"), ["a.js", "b.js"], { before, after })] });

  test("gives the last change and the cost of all", () => {
    const recent = [changed(3, "x", "chrome 120"), changed(9, "chrome 120", "chrome 70"), recordWith()];
    expect(lines(explainKey(recordWith(), recent, "package.json", ["browserslist"]))).toEqual([
      "browserslist rebuilt 2 modules in build 9 (1.9 s)",
      '"chrome 120" → "chrome 70"',
      "It sets the syntax target, which every script's transform reads.",
      "3 modules depend on this key.",
      "Behind 2 of the last 3 builds, 3.8 s in all",
    ]);
  });

  test("a parent answers for its children, and a child only for its own part of the parent", () => {
    const record = recordWith({
      causes: [cause(key("config", "api"), ["b.js"], { before: { a: 1, b: 1 }, after: { a: 2, b: 1 } })],
    });
    const lastBuildOf = (...path) => explainKey(record, [], "package.json", path).lastChange?.build;
    expect([lastBuildOf("config"), lastBuildOf("config", "api", "a"), lastBuildOf("config", "api", "b")]).toEqual([
      12,
      12,
      undefined,
    ]);
  });

  test("says why a change was ignored, with users' text marked apart from ours", () => {
    const record = recordWith({ ignored: [{ ...key("<k>"), before: "<old>", after: "<new>", why: "unread" }] });
    const explanation = explainKey(record, [], "package.json", ["<k>"]);
    expect(lines(explanation)[1]).toBe('Its change had no effect in build 12 (nothing reads it): "<old>" → "<new>"');
    expect(
      explanation.sentences
        .flat()
        .filter((span) => typeof span === "string")
        .join(""),
    ).not.toContain("<");
  });
});

describe("a module", () => {
  test("is traced back to its cause", () => {
    const record = recordWith({
      rebuilt: ["a.js"],
      causes: [cause(key("browserslist"), ["a.js"], { before: "x", after: "y" })],
      reruns: [rerun("target", "changed"), rerun("transform a.js", "same", ["target"])],
    });
    expect(lines(explainModule(record, "a.js"))).toEqual([
      "a.js was rebuilt in build 12 because of package.json › browserslist.",
      'package.json › browserslist: "x" → "y"',
      "→ Work out the syntax target: ran again, with a new result",
      "→ Compile a.js: ran again, with the same result",
      "It came out the same, so rebuilding it was needless.",
    ]);
  });

  test.each([
    [{ kind: "file", file: "a.js" }, {}, "because it changed"],
    [{ kind: "file", file: "a.js" }, { change: "added" }, "because it was added"],
    [{ kind: "file", file: "a.js" }, { byTimestamp: true }, "because its timestamp changed"],
    [{ kind: "uncacheable", name: "a.js" }, {}, "because it is not cached"],
    [{ kind: "uncacheable", name: "a.js" }, { note: RETRIED }, "because it failed in the last build"],
    [{ kind: "file", file: "b.js" }, {}, "because of b.js"],
  ])("is never named as its own cause: %j %j", (subject, more, because) => {
    const record = recordWith({ rebuilt: ["a.js"], causes: [cause(subject, ["a.js"], more)] });
    expect(lines(explainModule(record, "a.js"))[0]).toBe(`a.js was rebuilt in build 12 ${because}.`);
  });

  test("that is new is traced through its importers", () => {
    const record = recordWith({
      rebuilt: ["b.js", "c.js"],
      causes: [cause(key("alias", "b"), ["b.js", "c.js"])],
      reruns: [rerun("resolve import b", "changed"), rerun("transform b.js", "new"), rerun("transform c.js", "new")],
    });
    expect(lines(explainModule(record, "c.js")).slice(2)).toEqual([
      "→ Resolve b: ran again, with a new result",
      "→ a.js imports b.js",
      "→ b.js imports c.js",
      "→ Compile c.js: ran for the first time",
    ]);
  });

  test.each([
    [{}, "nothing that it reads changed"],
    [
      { reruns: [rerun("target", "same")] },
      "syntax target: ran again, with the same result, so the change stopped there",
    ],
    [{ reruns: [rerun("transform a.js", "restored")] }, "the cache had a result"],
    [{ rebuilt: ["b.js"] }, "the build redid b.js"],
    [{ ignored: [{ kind: "file", file: "a.js", why: "same-content" }] }, "no effect (same content)"],
    [{ tool: "webpack", stale: [cause(key("type"), ["a.js"])] }, "may be stale"],
  ])("that was not rebuilt says why: %j", (fields, text) => {
    expect(lines(explainModule(recordWith(fields), "a.js")).join("\n")).toContain(text);
  });
});
