import { expect, test, vi } from "vitest";
import { Context } from "../../engine/src/graph/context.ts";
import { EDITS, PLUGIN_EDITS } from "./edits.ts";
import { play, STEPS_PER_SEED } from "./play.ts";

const STALE = "warm equals cold";
const SKIPPED = "what leaves no trace in the output is rebuilt all the same";

/** Has every request forget its reads of one kind, while it still gets the right answers. */
function drop(kind) {
  const tool = Reflect.get(Context.prototype, "tool");
  // The graph's first call on any new context.
  return vi.spyOn(Context.prototype, "tool").mockImplementation(function (name) {
    const { reads } = this;
    reads.set = (id, seen) => (id.startsWith(`${kind} `) ? reads : Map.prototype.set.call(reads, id, seen));
    return tool.call(this, name);
  });
}

/** Random edits of one kind, on a project whose entry has a line that they bear on. That keeps the search short. */
function focusOn({ edit, line = "", set = {} }) {
  return {
    hasPlugin: line.startsWith("// ask"),
    edits: [edit],
    prepare(project) {
      project.files["src/index.js"] = { text: `${line}\nconsole.log(globalThis.a?.b);\n` };
      project.set = { entries: ["src/index.js"], platform: "browser", ...set };
      project.configFile = "culprit.config.json";
      project.options = project.hasPlugin ? { plugins: [{ use: "./plugin.mjs", options: {} }] } : {};
    },
  };
}

async function firstViolation(focus) {
  for (let seed = 1; seed <= 10; seed++) {
    const violation = await play(seed, STEPS_PER_SEED, focus).catch((error) => error);
    if (violation) return { seed, check: violation.check, step: violation.step };
  }
  return undefined;
}

test.each([
  { kind: "file", edit: EDITS.entry },
  { kind: "timestamp", edit: EDITS.entry, set: { cache: { strategy: "timestamp" } } },
  { kind: "entry", edit: EDITS.link, line: 'import one from "./linked/one.js"; console.log(one);' },
  { kind: "above", edit: EDITS.browsers },
  { kind: "glob", edit: EDITS.public },
  { kind: "key", edit: EDITS.json, line: 'import { a, n } from "./data.json"; console.log(a, n);' },
  { kind: "option", edit: EDITS.define, line: "console.log(__A__, __B__, app.flag);" },
  { kind: "env", edit: EDITS.variable, line: "console.log(process.env.ONE, process.env.TWO);" },
  { kind: "tool", edit: EDITS.workspace, check: SKIPPED },
  { kind: "code", edit: PLUGIN_EDITS.pluginHelper, line: '// ask ["flagNames"]' },
  { kind: "plugins", edit: PLUGIN_EDITS.pluginUse, line: '// ask ["flagNames"]' },
  { kind: "listing", edit: EDITS.glob, line: '// ask ["readdir","src/pages"]' },
  { kind: "env-names", edit: EDITS.variable, line: '// ask ["envNames"]' },
  { kind: "tag", edit: EDITS.workspace, line: '// ask ["tag","red"]\n// ask ["tag","blue"]', check: SKIPPED },
  { kind: "expiry", edit: EDITS.workspace, line: '// ask ["expireAfter",0]', check: SKIPPED },
  { kind: "uncacheable", edit: EDITS.workspace, line: '// ask ["uncacheable","Why not."]', check: SKIPPED },
])("an engine that forgets its $kind reads is caught", async ({ kind, check = STALE, ...about }) => {
  const focus = focusOn(about);
  const spy = drop(kind);
  const violation = await firstViolation(focus).finally(() => spy.mockRestore());
  expect(violation).toMatchObject({ check });
  // The same steps pass with the reads kept.
  await play(violation.seed, violation.step, focus);
});
