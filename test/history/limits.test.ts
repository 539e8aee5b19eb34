import fs from "node:fs";
import { why } from "@culprit/engine";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished, test, vi } from "vitest";
import { App, HISTORY } from "./rig.ts";

const EDITS = Number(process.env.HISTORY_EDITS ?? 40);
const limited = (history) => new App({ "culprit.config.json": { history } });
const roomOf = (app) => app.pathsIn().reduce((sum, file) => sum + Math.ceil(fs.statSync(file).size / 4096) * 4096, 0);

test.each([
  { limits: { maxBuilds: 10 }, builds: [8, 10], bytes: 150_000 },
  { limits: { maxSize: "200KB" }, builds: [10, 25], bytes: 200_000 },
])(
  `$limits holds after each of ${EDITS} edits, and every kept build tells what it first did`,
  { timeout: 300_000 + EDITS * 1000 },
  async ({ limits, builds: [fewest, most], bytes }) => {
    const app = limited(limits);
    const told = new Map();
    const tell = async (build) => (await why("src/a.js", { root: app.root, build })).sentences;
    for (let edit = 1; edit <= EDITS; edit++) {
      const record = await app.editAndBuild();
      expect(record).toMatchObject({ id: edit, previous: edit - 1 || null });
      told.set(edit, [app.detailed(record), await tell(edit)]);
      const ids = app.history.ids();
      expect(ids.at(-1) - ids[0] + 1).toBe(ids.length);
      expect(ids.length).toBeGreaterThanOrEqual(Math.min(edit, fewest));
      expect(ids.length).toBeLessThanOrEqual(most);
      expect(roomOf(app)).toBeLessThanOrEqual(bytes);
      expect([app.detailed({ id: ids[0] }), await tell(ids[0])]).toEqual(told.get(ids[0]));
    }
    for (const [id, record] of app.wholeHistory()) expect(record).toEqual(told.get(id)[0]);
  },
);

test("each series keeps the builds that its next one is explained against, an observed one too", async () => {
  const app = limited({ maxBuilds: 5 });
  await app.observe();
  await app.editAndBuild();
  app.write("src/a.js", "export const = ;");
  expect(await app.tryBuild()).toMatchObject({ id: 3, status: "failed" });
  await app.editAndBuild(8, { mode: "development", outDir: "dev" });
  expect(app.history.ids()).toEqual([1, 2, 3, 10, 11]);

  const causes = [{ kind: "file", file: "src/a.js" }];
  expect(await app.build()).toMatchObject({ previous: 3, causes, downloads: { since: 2 } });
  app.write("culprit.config.json", { history: { maxBuilds: 2 } });
  expect(await app.observe()).toMatchObject({ previous: 1, causes });
  // The newest record stays for its id.
  expect([...app.wholeHistory().keys()]).toEqual([1, 12, 13]);
});

test("a change of the limits rebuilds nothing, and limits that cannot be read delete nothing", async () => {
  const app = new App();
  await app.editAndBuild(4);
  app.write("culprit.config.json", { history: { maxBuilds: 1 } });
  expect((await app.tryBuild()).errors).toMatchObject([{ message: expect.stringContaining("history.maxBuilds") }]);
  expect(app.history.ids()).toHaveLength(5);
  app.write("culprit.config.json", { history: { maxBuilds: 2 } });
  expect(await app.build()).toMatchObject({ modules: { rebuilt: [] } });
  expect(app.history.ids()).toEqual([5, 6]);
});

test("pruning takes what a killed build left, once it is old, and no file of the user's", async () => {
  const app = limited({ maxBuilds: 2 });
  await app.editAndBuild(2);
  const left = ["builds/.9-0123456789ab.tmp", "objects/.0123456789ab.tmp", `objects/${"0".repeat(32)}.json.gz`];
  const users = ["builds/notes.txt", "objects/1.json"];
  const present = () => [...left, ...users].filter((name) => fs.existsSync(app.path(`${HISTORY}/${name}`)));
  for (const name of [...left, ...users]) app.write(`${HISTORY}/${name}`, "");
  await app.editAndBuild();
  expect(present()).toEqual([...left, ...users]);
  vi.setSystemTime(Date.now() + 3_600_000);
  onTestFinished(() => void vi.useRealTimers());
  await app.editAndBuild();
  expect(present()).toEqual(users);
});

test("an object that is pruned while a build is about to refer to it is written again", async () => {
  const app = limited({ maxBuilds: 2 });
  const { graph, reruns, snapshot, ...record } = app.detailed(await app.editAndBuild());
  const slow = new History(app.root);
  const details = {
    graph: [slow.putObject(graph)],
    reruns: slow.putObject(reruns),
    snapshot: slow.putObject(snapshot),
  };
  await app.editAndBuild(3);
  expect(slow.hasObject(details.reruns)).toBe(false);
  expect(app.detailed(slow.append(record, details))).toEqual({ ...record, id: 5, graph, reruns, snapshot });
});
