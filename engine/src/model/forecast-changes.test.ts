import { expect, test } from "vitest";
import { forecastChanges } from "./forecast-changes.ts";

const compile = (module, reads = [], needs = []) => ({ id: `build ${module}`, role: "compile", module, reads, needs });
const whole = (file) => ({ kind: "file", file });
const key = (file, ...path) => ({ kind: "key", file, path, change: "changed", before: 1, after: 2 });

/** As an observer leaves it: whole files are read, and one request stands for the cache. */
const observed = (role) => ({
  id: 2,
  tool: "webpack",
  status: "ok",
  modules: { total: 2, rebuilt: [] },
  causes: [],
  reruns: [],
  snapshot: { files: {}, options: {} },
  graph: {
    modules: ["a.js", "b.js"].map((path) => ({ path, imports: [], requests: [`build ${path}`], ms: 100 })),
    requests: [
      { id: "cache", role, reads: [whole("package.json")], needs: [] },
      compile("a.js", [whole(".babelrc"), { ...whole("probe.json"), presenceOnly: true }], ["cache"]),
      compile("b.js", [{ kind: "key", file: "x.json", path: ["names"], depth: "names" }], ["cache"]),
    ],
  },
});

test.each(["settings", "link"])("any key of a file that a shared %s request reads redoes all that needs it", (role) => {
  const earlier = { id: 1, status: "ok", modules: { rebuilt: ["a.js"] }, phases: [], causes: [{ costMs: 4100 }] };
  const changes = [key("package.json", "scripts", "lint"), key(".babelrc", "presets")];
  expect(forecastChanges(observed(role), changes, { recent: [earlier] })).toMatchObject({
    modules: { total: 2, rebuilt: ["a.js", "b.js"] },
    estimatedMs: 4200,
    causes: [{ modules: ["a.js", "b.js"] }, { modules: ["a.js"] }],
  });
});

test("the time that a cold build took to write its cache is no part of an edit's forecast", () => {
  const modules = { total: 2, rebuilt: ["a.js", "b.js"] };
  const cold = {
    id: 1,
    status: "ok",
    modules,
    phases: [{ name: "write cache", ms: 9000 }],
    causes: [{ costMs: 9500 }],
  };
  expect(forecastChanges(observed("settings"), [key(".babelrc", "presets")], { recent: [cold] }).estimatedMs).toBe(400);
});

test("a list of names sees a key come or go, and a probe sees a file come or go, but neither sees a value", () => {
  const rebuilt = (change) => forecastChanges(observed("settings"), [change]).modules.rebuilt;
  expect(rebuilt(key("x.json", "names", "one"))).toEqual([]);
  expect(rebuilt({ ...key("x.json", "names", "one"), change: "added", before: undefined })).toEqual(["b.js"]);
  expect(rebuilt(key("probe.json", "one"))).toEqual([]);
  expect(rebuilt({ ...whole("probe.json"), change: "added" })).toEqual(["a.js"]);
});
