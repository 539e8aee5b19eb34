import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fold, NODE_BUDGET, withCollapsed, withExpanded } from "./folding.ts";
import { answerPanelQuery, isHostToPanel, isPanelToHost, layOut, NODE_HEIGHT, route, subjectTarget } from "./index.ts";
import { layer } from "./layering.ts";
import { MAX_CHILDREN, moduleTree } from "./module-tree.ts";

const UNTOUCHED = { expanded: [], collapsed: [] };
const SEEDED = { seed: 2, numRuns: 60 };

const moduleOf = (path, imports = []) => ({ path, imports, requests: [], outputs: ["main.js"], bytes: 10, ms: 1 });
const treeOf = (paths) => moduleTree(paths.map((path) => moduleOf(path)));
const labels = (paths, folding = UNTOUCHED) => fold(treeOf(paths), folding).map(({ node }) => node.label);
const many = (count, name) => Array.from({ length: count }, (_, index) => name(index));
const key = (name, modules, costMs = 10) => ({
  kind: "key",
  file: "package.json",
  path: [name],
  change: "changed",
  before: 1,
  after: 2,
  modules,
  costMs,
  cameOutSame: 0,
  verdict: "needed",
});

/** `imports` maps each module to those that it imports. The first is the entry. */
function ask(imports, causes, query, same = []) {
  const modules = Object.entries(imports).map(([path, imported]) => moduleOf(path, imported));
  modules[0].entry = true;
  const record = {
    id: 2,
    previous: 1,
    tool: "culprit",
    mode: "production",
    status: "ok",
    durationMs: 100,
    phases: [],
    modules: { total: modules.length, rebuilt: [...new Set(causes.flatMap((cause) => cause.modules))] },
    causes,
    ignored: [],
    stale: [],
    outputs: [{ name: "main.js", file: "dist/main.js", bytes: 1, change: "changed" }],
    graph: { modules, requests: same.map((module) => ({ id: module, role: "compile", module, reads: [], needs: [] })) },
    reruns: same.map((id) => ({ id, outcome: "same", differed: [], via: [], causes: [0] })),
    snapshot: { files: {}, options: {}, env: {}, tools: {}, packages: {} },
  };
  const source = { records: () => [record], detailed: () => record };
  return answerPanelQuery(source, { build: 2, folding: UNTOUCHED, ...query })[query.view];
}

const bigApp = (count) => {
  const paths = many(count, (index) => `src/part${index % 7}/m${index}.ts`);
  return {
    "src/main.ts": paths.slice(0, 7),
    ...Object.fromEntries(paths.map((path, at) => [path, paths.slice(at + 1, at + 9)])),
  };
};

describe("folding", () => {
  test("a small app shows every file, and a package as one node", () => {
    const paths = ["src/a.ts", "src/ui/b.ts", "node_modules/@x/y/lib/1.js", "node_modules/@x/y/lib/2.js"];
    expect(labels([...paths, "node_modules/.pnpm/z@1/node_modules/z/z.js"])).toEqual(["z", "@x/y", "b.ts", "a.ts"]);
  });

  test("a folder opens and closes", () => {
    const paths = ["src/a.ts", "src/ui/b.ts", "src/ui/c.ts"];
    const closed = withCollapsed(UNTOUCHED, "folder:src/ui/");
    expect(labels(paths, closed)).toEqual(["src/ui/", "a.ts"]);
    expect(labels(paths, withExpanded(closed, "folder:src/ui/"))).toEqual(["b.ts", "c.ts", "a.ts"]);
  });

  test("any tree starts small, opens in small steps, and shows each module once", () => {
    const folders = fc.array(fc.constantFrom("a", "b", "node_modules", "@s", "..", ...many(20, String)), {
      maxLength: 3,
    });
    const trees = fc.array(fc.tuple(folders, fc.integer({ min: 1, max: 400 })), { maxLength: 30, size: "max" });
    const check = (parts) => {
      const paths = new Set(parts.flatMap(([at, count]) => many(count, (index) => [...at, `${index}.js`].join("/"))));
      const tree = treeOf([...paths]);
      const shown = fold(tree, UNTOUCHED);
      expect(shown.length).toBeLessThanOrEqual(NODE_BUDGET);
      expect(shown.flatMap(({ node }) => node.modules.map(({ path }) => path)).sort()).toEqual([...paths].sort());
      const all = [tree];
      for (const node of all) all.push(...node.children);
      expect(Math.max(...all.map(({ children }) => children.length))).toBeLessThanOrEqual(MAX_CHILDREN);
      expect(new Set(all.map(({ id }) => id)).size).toBe(all.length);
    };
    fc.assert(fc.property(trees, check), SEEDED);
  });
});

describe("layering", () => {
  const link = (from, to, weight = 1) => ({ from, to, weight });

  test("a cycle is broken at its lightest link, but the entry stays last", () => {
    const links = [link("a", "b", 5), link("b", "a"), link("b", "main"), link("main", "a", 9)];
    const { layers } = layer(["a", "b", "main"], links, new Set(["main"]));
    expect(Object.fromEntries(layers)).toEqual({ a: 0, b: 1, main: 2 });
  });

  test("a link that others imply is not drawn", () => {
    const { backbone } = layer(["a", "b", "c"], [link("a", "b"), link("b", "c"), link("a", "c")], new Set());
    expect(backbone).toEqual([link("a", "b"), link("b", "c")]);
  });

  test("in any graph, drawn links run forwards, whatever their order", () => {
    const ids = many(12, String);
    const pairs = fc.uniqueArray(fc.tuple(fc.constantFrom(...ids), fc.constantFrom(...ids)), {
      selector: String,
      size: "large",
    });
    const check = (ends) => {
      const links = ends.map(([from, to]) => link(from, to));
      const { layers, backbone } = layer(ids, links, new Set());
      for (const { from, to } of backbone) expect(layers.get(from)).toBeLessThan(layers.get(to));
      expect(layer(ids, links.toReversed(), new Set()).layers).toEqual(layers);
    };
    fc.assert(fc.property(pairs, check), SEEDED);
  });
});

describe("the graph", () => {
  const app = { "main.ts": ["a.ts", "b.ts"], "a.ts": ["util.ts"], "b.ts": [], "util.ts": [] };
  const causes = [key("one", ["util.ts"], 50), key("two", ["b.ts"])];
  const lit = (graph) => graph.nodes.filter((node) => node.lit).map(({ label }) => label);

  test("a module carries its cause's mark, and says whether the work was needed", () => {
    const { nodes } = ask(app, causes, { view: "graph" }, ["b.ts"]);
    expect(nodes.map(({ label, state, shares }) => [label, state, shares[0]?.number])).toEqual([
      ["one", "rebuilt", 1],
      ["two", "rebuilt", 2],
      ["a.ts", "cached", undefined],
      ["b.ts", "needless", 2],
      ["main.ts", "cached", undefined],
      ["util.ts", "rebuilt", 1],
      ["main.js", "rebuilt", 1],
    ]);
  });

  test("a cause lights what it rebuilt, and a module its chain", () => {
    const lighting = (selection) => lit(ask(app, causes, { view: "graph", selection }));
    expect(lighting(subjectTarget(causes[0]))).toEqual(["one", "util.ts", "main.js"]);
    expect(lighting({ kind: "module", path: "util.ts" })).toEqual(["one", "a.ts", "main.ts", "util.ts", "main.js"]);
    expect(lighting({ kind: "node", id: "gone" })).toEqual([]);
  });

  test("a cause's one module is drawn by name, and moves nothing else", () => {
    const quiet = ask(bigApp(500), [], { view: "graph" });
    const cause = key("one", ["src/part3/m3.ts"]);
    const busy = ask(bigApp(500), [cause], { view: "graph", selection: subjectTarget(cause) });
    expect(lit(busy)).toEqual(["one", "m3.ts", "main.js"]);
    const { boxes } = layOut(busy.nodes, 900);
    for (const [id, box] of layOut(quiet.nodes, 900).boxes) expect(boxes.get(id)).toEqual(box);
  });

  test.each([600, 1200])("at %i px it fits, no nodes overlap, and no edge runs under one", (width) => {
    const imports = bigApp(500);
    const { nodes, edges } = ask(imports, [key("all", Object.keys(imports))], { view: "graph" });
    const layout = layOut(nodes, width);
    const boxes = [...layout.boxes.values()];
    expect(layout.width).toBeLessThanOrEqual(width);
    expect(new Set(boxes.map(({ x, y }) => `${x} ${y}`)).size).toBe(nodes.length);
    const long = edges
      .map((edge) => route(layout, layout.boxes.get(edge.from), layout.boxes.get(edge.to), edge))
      .filter(({ length }) => length === 4);
    expect(long.length).toBeGreaterThan(0);
    for (const [, [, y]] of long) expect(boxes.filter((box) => y >= box.y && y <= box.y + NODE_HEIGHT)).toEqual([]);
  });

  test("answers about 20,000 modules are no bigger than those about 500", () => {
    const sizes = (count) => {
      const imports = bigApp(count);
      const cause = key("all", Object.keys(imports));
      const selection = subjectTarget(cause);
      return ["overview", "graph", "details"].map(
        (view) => JSON.stringify(ask(imports, [cause], { view, selection })).length,
      );
    };
    const small = sizes(500);
    sizes(20_000).forEach((size, index) => expect(size).toBeLessThan(small[index] * 1.2));
  });
});

test.each([
  [[key("a", ["main.ts"])], ", because a changed in package.json"],
  [[key("a", ["main.ts"], 9), key("b", [], 1)], ", mostly because a changed in package.json"],
  [[key("a", ["main.ts"]), key("b", []), key("c", [])], ", partly because a changed in package.json"],
  [many(9, (index) => key(`k${index}`, ["main.ts"])), ", because 9 keys changed in package.json"],
  [[{ ...key("a", ["main.ts"]), change: "removed" }], ", because a was removed from package.json"],
])("the headline's reason, case %#", (causes, expected) => {
  const { before, name, after } = ask({ "main.ts": [] }, causes, { view: "overview" }).reason;
  expect(before + name + after).toBe(expected);
});

test("a cause keeps its colour whatever it costs, and no two causes of a build share one", () => {
  const coloursOf = (names) => {
    const causes = names.map((name, index) => key(name, [], 50 - index));
    const overview = ask({ "main.ts": [] }, causes, { view: "overview" });
    return Object.fromEntries(overview.causes.map(({ title, mark }) => [title, mark.colour]));
  };
  fc.assert(
    fc.property(fc.uniqueArray(fc.stringMatching(/^[a-z]{1,8}$/), { minLength: 1, maxLength: 5 }), (names) => {
      expect(coloursOf(names.toReversed())).toEqual(coloursOf(names));
      expect(new Set(Object.values(coloursOf(names))).size).toBe(names.length);
    }),
    SEEDED,
  );
});

test("a cause that compiled nothing colours a changed output only where no other cause could have changed it", () => {
  const sharesOf = (causes) => ask({ "main.ts": [] }, causes, { view: "graph" }).nodes.at(-1).shares;
  expect(sharesOf([key("one", [])])).toMatchObject([{ number: 1, share: 1 }]);
  expect(sharesOf([key("one", []), key("two", [])])).toEqual([]);
});

test("files that were only touched make one line", () => {
  const touched = many(300, (index) => ({ kind: "file", file: `${index}.js`, why: "same-content" }));
  const ignored = [...touched, { ...key("version", []), why: "unread" }];
  const record = { id: 2, previous: 1, modules: { total: 1, rebuilt: [] }, causes: [], stale: [], ignored };
  const { overview } = answerPanelQuery({ records: () => [record] }, { view: "overview" });
  expect(overview.ignored.items.map(({ title }) => title)).toEqual(["package.json › version"]);
  expect(overview.touched).toBe("300 files touched, with the same content");
});

test("messages are checked to their last field", () => {
  const target = subjectTarget(key("a", []));
  const query = { view: "graph", build: 1, folding: UNTOUCHED, selection: target };
  const good = [{ type: "build" }, { type: "open", target }, { type: "query", id: 1, query }];
  const bad = [
    null,
    "build",
    { type: "constructor" },
    { type: "build", command: "x" },
    { type: "open", target: { kind: "module", path: 1 } },
    { type: "open", target: { kind: "subject", subject: { kind: "key", file: "a", path: [1] } } },
    { type: "query", id: 1, query: { ...query, build: "1" } },
    { type: "query", id: 1.5, query },
    { type: "query", id: 1, query: { ...query, folding: { expanded: [] } } },
  ];
  expect([...good, ...bad].filter(isPanelToHost)).toEqual(good);
  expect([{ type: "reveal", target }, { type: "reveal" }, { type: "answer", id: 1 }].map(isHostToPanel)).toEqual([
    true,
    false,
    false,
  ]);
});
