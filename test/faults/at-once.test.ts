import fs from "node:fs";
import path from "node:path";
import { clean } from "@culprit/engine";
import { expect, test } from "vitest";
import { acquireLock } from "../../engine/src/store/lock.ts";
import { LanguageClient } from "../support/language-client.ts";
import { scratchFolder } from "../support/workspace-folder.ts";
import { App, HOLDING, linesOf } from "./rig.ts";

test("eight builds at once, with a watcher and the editor, explain an edit once", async () => {
  const app = new App();
  const editor = await LanguageClient.start([app]);
  const watcher = app.start(["watch", "--json", "--out-dir", "served"]);
  await watcher.nextRecord();
  await app.build();

  const file = app.change(1);
  const builds = Array.from({ length: 8 }, () => app.start(["build"]).ended);
  expect(await editor.build(app)).toMatchObject({ outcome: "recorded" });
  for (const { status, stderr } of await Promise.all(builds)) {
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/^(Waiting for another build \(process \d+\)\.\n)?$/);
  }
  expect(await watcher.nextRecord()).toMatchObject({ status: "ok", causes: [{ file }], warnings: [] });
  watcher.child.kill("SIGINT");
  await watcher.ended;

  const records = app.expectWholeHistory();
  const production = records.filter(({ mode }) => mode === "production");
  expect(production.map(({ causes }) => causes.map((cause) => cause.file)).slice(1)).toEqual([
    [file],
    ...Array(8).fill([]),
  ]);
  expect(production.map(({ previous }) => previous).slice(1)).toEqual(production.map(({ id }) => id).slice(0, -1));
  expect(records.flatMap(({ warnings }) => warnings)).toEqual([]);
  await editor.next("culprit/historyChanged", ({ latest }) => latest?.id === records.at(-1).id);
  await app.expectCleanOutput();
  await app.expectCleanOutput({ mode: "development", outDir: "served" });
});

test("builds of two modes into one folder, among edits and a clean, leave it right", async () => {
  const app = new App();
  const builds = Array.from({ length: 8 }, async (_, index) => {
    const record = await app.build({ mode: index % 2 ? "development" : "production" });
    app.change(index);
    if (index === 3) await clean({ root: app.root });
    return record;
  });
  expect((await Promise.all(builds)).flatMap(({ warnings }) => warnings)).toEqual([]);
  await app.expectRecovery();
});

test("projects that share a cache folder take turns at it", async () => {
  const cacheDir = scratchFolder();
  const apps = [new App(), new App(), new App()];
  for (const app of apps) app.change(apps.indexOf(app));
  const records = await Promise.all([...apps, ...apps].map((app) => app.build({ cacheDir })));
  expect(records.flatMap(({ warnings }) => warnings)).toEqual([]);
  for (const app of apps) await app.expectCleanOutput();
});

test("those who wait name the holder, can be cancelled, and go on when it is killed", async () => {
  const app = new App(HOLDING);
  const holder = app.start(["build"], { env: { HOLD: "1" } });
  expect(await holder.nextNotice()).toBe("held");
  const [patient, impatient] = [app.start(["build"]), app.start(["build"])];
  const waiting = `Waiting for another build (process ${holder.child.pid}).`;
  for (const waiter of [patient, impatient]) expect(await waiter.nextNotice()).toBe(waiting);
  impatient.child.kill("SIGINT");
  expect((await impatient.ended).status).toBe(130);
  expect(fs.existsSync(app.path("dist"))).toBe(false);

  holder.child.kill("SIGKILL");
  const { status, stderr } = await patient.ended;
  expect([status, linesOf(stderr)]).toEqual([0, [waiting]]);
  await app.expectRecovery();
});

test("a holder that cannot be asked, or whose id was given out again, keeps the lock until it falls silent", async () => {
  const folder = scratchFolder();
  const held = await acquireLock(folder);
  const [own] = fs.readdirSync(folder);
  held.release();
  // No process has that id here, which says nothing of another machine.
  for (const name of [own, `00000000-99999999-${"0".repeat(12)}`]) {
    const ticket = path.join(folder, name);
    fs.writeFileSync(ticket, "");
    const cancel = new AbortController();
    const refused = acquireLock(folder, { signal: cancel.signal });
    cancel.abort();
    await expect(refused).rejects.toThrow(/abort/);

    fs.utimesSync(ticket, 0, 0);
    const taken = await acquireLock(folder);
    expect(taken.wasAbandoned).toBe(true);
    taken.release();
    expect(fs.readdirSync(folder)).toEqual([]);
  }
});
