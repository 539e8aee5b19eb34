import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ifThere } from "../../engine/src/system/files.ts";
import { watching } from "../support/watching.ts";
import { App, CACHE, CACHE_FILE, linesOf, UNPRIVILEGED } from "./rig.ts";

const unsaved = (why) => `The cache could not be saved (${why}), so the next build will repeat this one.`;
const READ_ONLY = `${unsaved("it is read-only")} Allow writing there.`;
const FULL = `${unsaved("the disk is full")} Free some space.`;

function setWritable(folder, isWritable) {
  for (const name of ["", ...fs.readdirSync(folder, { recursive: true })]) {
    const file = path.join(folder, name);
    // A watcher's lock comes and goes.
    ifThere(() => fs.chmodSync(file, isWritable ? 0o755 : 0o555));
  }
}

/** Builds through the CLI, and gives what it said on stderr. */
async function said(app, status, options) {
  const ending = await app.start(["build"], options).ended;
  expect(ending.status, ending.stderr).toBe(status);
  return linesOf(ending.stderr);
}

const mount = (folder) => spawnSync("mount", ["-t", "tmpfs", "-o", "size=4m", "tmpfs", folder]).status === 0;
const unmount = (folder) => void spawnSync("umount", ["--lazy", folder]);

function canMount() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "culprit-mount-"));
  const can = mount(folder);
  if (can) unmount(folder);
  fs.rmdirSync(folder);
  return can;
}

/** Puts a small disk at `folder`. Gives what fills it up to `left` bytes, and what frees it again. */
function smallDisk(folder) {
  fs.mkdirSync(folder, { recursive: true });
  expect(mount(folder)).toBe(true);
  onTestFinished(() => unmount(folder));
  const filler = path.join(folder, "filler");
  const free = () => fs.rmSync(filler, { force: true });
  const fill = (left = 0) => {
    free();
    const { bavail, bsize } = fs.statfsSync(folder);
    fs.writeFileSync(filler, Buffer.alloc(bavail * bsize - left));
  };
  return { fill, free };
}

test.each(["notes", "notes/cache"])(
  "a file in the way of the cache folder %s is kept, and one line says so",
  async (cacheDir) => {
    const app = new App();
    app.write("notes", "mine");
    const { warnings } = await app.build({ cacheDir });
    const fix = "Move the file, or name another folder with --cache-dir.";
    expect(warnings).toEqual([{ message: `${unsaved("a file is in the way of its folder")} ${fix}` }]);
    expect(app.read("notes")).toBe("mine");
  },
);

test("a read-only cache is still read, and one line says that it was not saved", async () => {
  const app = new App();
  await app.build();
  setWritable(app.path(CACHE), false);
  const file = app.change(1);
  expect(await said(app, 0, { through: UNPRIVILEGED })).toEqual([`warning: ${READ_ONLY}`]);
  setWritable(app.path(CACHE), true);
  expect(app.expectWholeHistory().at(-1).modules.rebuilt).toEqual([file]);
  await app.expectCleanOutput();
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ file }], warnings: [] });
});

test("a cache that is damaged and read-only takes one line too", async () => {
  const app = new App();
  await app.build();
  fs.truncateSync(app.path(CACHE_FILE), 8192);
  setWritable(app.path(CACHE), false);
  const lines = await said(app, 0, { through: UNPRIVILEGED });
  setWritable(app.path(CACHE), true);
  expect(lines).toEqual([expect.stringMatching(/damaged \(its file is cut short\).*saved \(it is read-only\)/)]);
  await app.expectRecovery();
});

test("a cache that could never be made is not said to have been cleared", async () => {
  const app = new App({ [CACHE]: "A file of the user's." });
  for (let round = 0; round < 2; round++)
    expect(await app.build()).toMatchObject({
      causes: [{ name: "empty" }],
      warnings: [{ message: expect.stringContaining("could not be saved") }],
    });
  app.edit({ [CACHE]: null });
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ name: "empty" }], warnings: [] });
});

test("a read-only .culprit fails the build in one line that names it", async () => {
  const app = new App();
  await app.build();
  setWritable(app.path(".culprit"), false);
  const file = app.change(1);
  const lines = await said(app, 1, { through: UNPRIVILEGED });
  setWritable(app.path(".culprit"), true);
  expect(lines).toEqual([
    `error: The build could not be recorded in ${app.path(".culprit")} (it is read-only). Allow writing there.`,
  ]);
  expect((await app.expectRecovery()).causes).toMatchObject([{ file }]);
});

test("a watcher on a read-only cache keeps every edit, and saves again once it may", async () => {
  const app = new App();
  await app.build({ mode: "development" });
  setWritable(app.path(CACHE), false);
  const { nextRecord, child, ended } = app.start(["watch", "--json"], { through: UNPRIVILEGED });
  await nextRecord();
  const edited = [];
  for (const number of [1, 2, 3]) {
    edited.push(app.change(number));
    expect(await nextRecord()).toMatchObject({ modules: { rebuilt: edited }, warnings: [{ message: READ_ONLY }] });
  }
  setWritable(app.path(CACHE), true);
  edited.push(app.change(4));
  expect(await nextRecord()).toMatchObject({ modules: { rebuilt: edited }, warnings: [] });
  child.kill("SIGINT");
  await ended;
  expect((await app.expectRecovery({ mode: "development" })).causes).toEqual([]);
});

test("a watcher that cannot record says so each time that begins, and catches up by itself", async () => {
  const app = new App();
  const { nextRecord, nextNotice } = app.start(["watch", "--json"], { through: UNPRIVILEGED });
  await nextRecord();
  expect(await nextNotice()).toContain("Watching");
  for (const number of [1, 2]) {
    setWritable(app.path(".culprit/history"), false);
    const file = app.change(number);
    expect(await nextNotice()).toContain("could not be recorded");
    setWritable(app.path(".culprit/history"), true);
    expect(await nextRecord()).toMatchObject({ status: "ok", causes: [{ file }], warnings: [] });
  }
  app.expectWholeHistory();
});

test.each([CACHE, ".culprit"])("a watcher builds again when %s is deleted, and goes on", async (folder) => {
  const app = new App();
  const watcher = await watching({ root: app.root, env: {} });
  await watcher.next();
  app.edit({ [folder]: null });
  const name = folder === CACHE ? "cleared" : "empty";
  expect(await watcher.next()).toMatchObject({ status: "ok", causes: [{ name }], warnings: [] });
  const file = app.change(1);
  expect(await watcher.next()).toMatchObject({ status: "ok", causes: [{ file, modules: [file] }], warnings: [] });
  await watcher.close();
  await app.expectRecovery({ mode: "development" });
});

test("a cache that is deleted during a build costs one line", async () => {
  const app = new App();
  await app.build();
  app.change(1);
  const onProgress = ({ phase }) => phase === "link" && fs.rmSync(app.path(CACHE), { recursive: true, force: true });
  const { warnings } = await app.build({ onProgress });
  expect(warnings).toEqual([{ message: unsaved("its file was changed or removed during the build") }]);
  await app.expectCleanOutput();
  await app.expectRecovery();
});

test("a write that fails inside lmdb costs one line", async () => {
  const app = new App();
  await app.build();
  const file = app.change(1, `console.log("${"long ".repeat(8_000)}");`);
  const through = ["prlimit", `--fsize=${fs.statSync(app.path(CACHE_FILE)).size}`];
  expect(await said(app, 0, { through })).toEqual([expect.stringContaining("The cache could not be saved")]);
  await app.expectCleanOutput();
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ file }], warnings: [] });
});

const onSmallDisk = test.runIf(canMount());

onSmallDisk("a full disk under the cache costs one line, from the first build on and under watch", async () => {
  const app = new App();
  const disk = smallDisk(app.path(CACHE));
  disk.fill();
  expect(await said(app, 0)).toEqual([`warning: ${FULL}`]);
  disk.free();
  const watcher = await watching({ root: app.root, env: {}, mode: "production" });
  expect(await watcher.next()).toMatchObject({ causes: [{ name: "empty" }], warnings: [] });
  disk.fill();
  const edited = [app.change(1)];
  expect((await watcher.next()).warnings).toEqual([{ message: FULL }]);
  disk.free();
  edited.push(app.change(2));
  expect(await watcher.next()).toMatchObject({ modules: { rebuilt: edited }, warnings: [] });
  await watcher.close();
  await app.expectRecovery();
});

onSmallDisk("wherever a project's disk runs full, one line says so and the edit is explained", async () => {
  const app = new App();
  const sources = app.path("../sources");
  fs.cpSync(app.root, sources, { recursive: true });
  const disk = smallDisk(app.root);
  fs.cpSync(sources, app.root, { recursive: true });
  await app.build();
  for (const left of [0, 8_192, 20_480, 49_152, 131_072]) {
    const before = app.expectWholeHistory().length;
    const file = app.change(1);
    disk.fill(left);
    const { stderr } = await app.start(["build"]).ended;
    expect(linesOf(stderr), `${left} bytes left`).toEqual([expect.stringMatching(/disk is full|no space left/)]);
    disk.free();
    await app.expectRecovery();
    const causes = app
      .expectWholeHistory()
      .slice(before)
      .flatMap((record) => record.causes);
    expect(causes).toContainEqual(expect.objectContaining({ file }));
  }
});
