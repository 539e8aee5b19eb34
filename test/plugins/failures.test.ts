import { expect, test, vi } from "vitest";
import { exporting, slotPlugin } from "../scenarios/parts.mjs";
import { after, slotApp } from "./helpers.ts";

test.each([
  ["throws", '(() => { throw new Error("no luck"); })()', /^The plugin slot failed: no luck \(at slot\.mjs:5:\d+\)$/],
  ["exits", "process.exit(3)", /^The plugin slot failed: it exited with status 3\.$/],
  ["throws later", 'await new Promise(() => setTimeout(() => { throw new Error("late"); }))', /slot failed: late/],
  ["never answers", "await new Promise(() => {})", /slot failed: it waits for a promise that nothing will/],
  ["misuses build", "build.readFile()", /slot failed: build\.readFile needs text/],
])("a plugin that %s is named, and the cache stays whole", async (_, expression, message) => {
  const project = slotApp(expression);
  expect((await project.tryBuild()).errors).toMatchObject([
    { file: "src/a.js", message: expect.stringMatching(message) },
  ]);
  const mended = await after(project, { "slot.mjs": slotPlugin('"fine"') });
  expect(mended).toMatchObject({ prints: "fine b", rebuilt: ["src/a.js"] });
  expect(mended.causes).toContainEqual(expect.objectContaining({ kind: "tool", file: "slot.mjs" }));
  expect(mended.causes.map(({ kind }) => kind)).not.toContain("uncacheable");
});

test("a plugin that hangs is stopped", async () => {
  const project = slotApp("(() => { for (;;); })()", { options: { pluginTimeout: 1500 } });
  const { errors } = await project.tryBuild();
  expect(errors).toMatchObject([
    { message: expect.stringMatching(/slot.* did not finish within 1500 ms.*pluginTimeout/) },
  ]);
});

test("a failure that no input explains is tried again", async () => {
  const project = slotApp('tries++ === 0 ? absent : "fine"', { prelude: "let tries = 0;" });
  expect((await project.tryBuild()).status).toBe("failed");
  const { prints, causes } = await after(project);
  expect(prints).toBe("fine b");
  expect(causes).toContainEqual(expect.objectContaining({ name: "slot", note: expect.stringContaining("failed") }));
});

test("a missing package is reported once, with the command that installs it", async () => {
  const project = slotApp("", {
    options: { plugins: [{ use: "@scope/absent" }] },
    files: { "pnpm-lock.yaml": "", "src/a.js": exporting("a") },
  });
  expect((await project.tryBuild()).errors).toMatchObject([
    { message: expect.stringContaining('Install it with "pnpm add -D @scope/absent"') },
  ]);
  const installed = { "node_modules/@scope/absent/index.js": "module.exports = { transform() {} };" };
  expect(await after(project, installed)).toMatchObject({ prints: "a b" });
});

test("a plugin's syntax error has a place", async () => {
  const project = slotApp("", { files: { "slot.mjs": "\nexport default {;" } });
  expect((await project.tryBuild()).errors).toMatchObject([{ file: "slot.mjs", line: 2, column: 17 }]);
});

test("cancelling stops a busy plugin", async () => {
  const project = slotApp('(() => { fs.writeFileSync("started", "yes"); for (;;); })()', {
    prelude: 'import fs from "node:fs";',
  });
  const cancel = new AbortController();
  const building = project.tryBuild({ signal: cancel.signal });
  await vi.waitFor(() => project.read("started"), { timeout: 60_000 });
  cancel.abort(new Error("enough"));
  await expect(building).rejects.toThrow("enough");
  expect(await after(project, { "slot.mjs": slotPlugin('"fine"') })).toMatchObject({ prints: "fine b" });
});
