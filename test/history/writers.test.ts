import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { App } from "./rig.ts";

const [WRITERS, RECORDS] = [6, 40];

/** Appends copies of a build. The few snapshots come round again, so that one writer prunes what another wants. */
const WRITER = `
import { History } from "@culprit/engine/history";
const [root, name, maxBuilds, copied] = process.argv.slice(2);
const { graph, reruns, snapshot, ...record } = JSON.parse(copied);
for (let turn = 0; turn < ${RECORDS}; turn++) {
  const history = new History(root);
  const details = {
    graph: [history.putObject(graph)],
    reruns: history.putObject(reruns),
    snapshot: history.putObject({ ...snapshot, options: turn % 7 }),
  };
  const limits = { maxBuilds: Number(maxBuilds), maxBytes: 1e9 };
  console.log(history.append({ ...record, git: { branch: name, commit: String(turn) } }, details, limits).id);
}`;

test.each([1000, 12])("processes that record at once lose and mix up nothing, with a limit of %i", async (limit) => {
  const app = new App();
  const copied = JSON.stringify(app.detailed(await app.build()));
  const outfile = app.path("writer.cjs");
  buildSync({
    stdin: { contents: WRITER, resolveDir: path.join(CHECKOUT, "cli") },
    bundle: true,
    platform: "node",
    outfile,
  });
  const results = await Promise.all(
    Array.from({ length: WRITERS }, (_, name) => run(process.execPath, [outfile, app.root, name, limit, copied])),
  );
  expect(results.map(({ stderr }) => stderr).join("")).toBe("");
  const idsByWriter = results.map(({ stdout }) => stdout.trim().split("\n").map(Number));
  expect(new Set(idsByWriter.flat()).size).toBe(WRITERS * RECORDS);

  const kept = app.wholeHistory();
  kept.delete(1);
  expect(kept.size).toBeLessThanOrEqual(limit);
  expect(kept.size).toBeGreaterThanOrEqual(Math.min(WRITERS * RECORDS, limit / 2));
  for (const [id, { git, snapshot }] of kept) {
    expect([idsByWriter[git.branch][git.commit], snapshot.options]).toEqual([id, git.commit % 7]);
  }
});

test("a disk without hard links keeps a history too", async () => {
  const app = new App();
  const { linkSync } = fs;
  const link = vi.spyOn(fs, "linkSync").mockImplementation((from, to) => {
    if (to.startsWith(app.history.folder)) throw Object.assign(new Error("not permitted"), { code: "EPERM" });
    linkSync(from, to);
  });
  onTestFinished(() => link.mockRestore());
  await app.editAndBuild(2);
  expect([...app.wholeHistory().keys()]).toEqual([1, 2]);
});
