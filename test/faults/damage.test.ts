import fs from "node:fs";
import path from "node:path";
import { forecast, invalidateTag } from "@culprit/engine";
import { expect, test } from "vitest";
import { Database } from "../../engine/src/store/database.ts";
import { cachedContent } from "../../engine/src/store/old-text.ts";
import { sealAsSound } from "../../engine/src/store/seal.ts";
import { slotApp } from "../plugins/helpers.ts";
import { Random } from "../property/random.ts";
import { watching } from "../support/watching.ts";
import { scratchFolder } from "../support/workspace-folder.ts";
import { App, CACHE, CACHE_FILE, countOf, filesIn, MODULES } from "./rig.ts";

const PAGE = 4096;
const ROUNDS = countOf("FAULT_DAMAGES", 1);
const LONG = { timeout: 300_000 + ROUNDS * 60_000 };
const SAID_DAMAGED = [
  { message: expect.stringMatching(/^The cache was damaged \(.+\), so everything was built again\.$/) },
];

function flip(bytes, count, placeOf, random) {
  for (let left = count; left > 0; left--) bytes[placeOf()] ^= 1 + random.below(255);
  return bytes;
}

const DAMAGES = {
  emptied: () => Buffer.alloc(0),
  truncated: (bytes, random) => bytes.subarray(0, random.below(bytes.length)),
  zeroed: (bytes) => bytes.fill(0),
  "partly zeroed"(bytes, random) {
    const from = random.below(bytes.length);
    return bytes.fill(0, from, Math.min(bytes.length, from + 4 * PAGE));
  },
  "one byte flipped": (bytes, random) => flip(bytes, 1, () => random.below(bytes.length), random),
  "200 bytes flipped": (bytes, random) => flip(bytes, 200, () => random.below(bytes.length), random),
  // Where lmdb keeps the offsets that it follows.
  "page headers flipped": (bytes, random) =>
    flip(
      bytes,
      20,
      () => (random.below(Math.ceil(bytes.length / PAGE)) * PAGE + random.below(40)) % bytes.length,
      random,
    ),
};

function damage(file, how, random) {
  fs.writeFileSync(file, DAMAGES[how](fs.readFileSync(file), random));
}

/** Spoils each copy of `text` as a failing disk does: the file's seal still holds. */
function rot(app, text) {
  const file = app.path(CACHE_FILE);
  const stored = fs.readFileSync(file, "latin1");
  expect(stored).toContain(text);
  fs.writeFileSync(file, stored.replaceAll(text, "?".repeat(text.length)), "latin1");
  sealAsSound(file);
}

test.each(Object.keys(DAMAGES))("lmdb's file, %s, costs a cold build and one line at most", LONG, async (how) => {
  const random = new Random(how);
  const app = new App();
  await app.build();
  for (let round = 0; round < ROUNDS; round++) {
    damage(app.path(CACHE_FILE), how, random);
    const file = app.change(random.below(MODULES));
    const { causes, warnings } = await app.expectRecovery();
    // Much of the file is free pages, where damage does no harm.
    const isHarmless = warnings.length === 0 && !["emptied", "truncated", "zeroed"].includes(how);
    expect({ causes, warnings }).toMatchObject(
      isHarmless ? { causes: [{ file, modules: [file] }] } : { causes: [{ name: "corrupt" }], warnings: SAID_DAMAGED },
    );
  }
});

test("damage to any other file of the cache, or to the list of outputs, rebuilds nothing", LONG, async () => {
  const random = new Random(1);
  const app = new App();
  await app.build();
  const others = [CACHE, ".culprit/outputs"]
    .flatMap((folder) => Object.keys(filesIn(app.path(folder))).map((name) => `${folder}/${name}`))
    .filter((file) => file !== CACHE_FILE);
  expect(others.length).toBeGreaterThanOrEqual(3);
  for (let round = 0; round < ROUNDS; round++) {
    for (const how of ["truncated", "zeroed", "one byte flipped", "200 bytes flipped"]) {
      for (const file of others) damage(app.path(file), how, random);
      const file = app.change(random.below(MODULES));
      expect((await app.expectRecovery()).causes, how).toMatchObject([{ file, modules: [file] }]);
    }
  }
});

test("a cache that was copied, as CI restores one, is checked once and serves", async () => {
  const app = new App();
  await app.build();
  fs.cpSync(app.path(CACHE), app.path("restored"), { recursive: true });
  const inode = () => fs.statSync(app.path("restored/culprit.mdb")).ino;
  const asCopied = inode();
  expect(await app.build({ cacheDir: "restored" })).toMatchObject({ causes: [], warnings: [] });
  const asChecked = inode();
  expect(asChecked).not.toBe(asCopied);
  const file = app.change(1);
  expect((await app.build({ cacheDir: "restored" })).modules.rebuilt).toEqual([file]);
  expect(inode()).toBe(asChecked);
});

test.each([
  ["the table", '"recordedGraph"'],
  ["a compiled module", "m7 m7 m7"],
])("%s that rots under a sound seal is caught by its checksum", async (_what, text) => {
  const app = new App();
  await app.build();
  rot(app, text);
  app.change(1);
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ name: "corrupt" }], warnings: SAID_DAMAGED });
});

test("a file that kills a build in spite of its seal does not kill the next", async () => {
  const app = new App();
  await app.build();
  fs.truncateSync(app.path(CACHE_FILE), 2 * PAGE);
  sealAsSound(app.path(CACHE_FILE));
  expect((await app.start(["build"], { through: ["prlimit", "--core=0"] }).ended).status).toBe("SIGBUS");
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ name: "corrupt" }], warnings: SAID_DAMAGED });
});

test("a forecast and the editor's diff survive damage, and leave it for a build to tell", async () => {
  const app = new App();
  const { hash } = (await app.build()).outputs[0];
  expect(await cachedContent(app.root, hash)).toBeDefined();
  fs.truncateSync(app.path(CACHE_FILE), 2 * PAGE);
  expect(await cachedContent(app.root, hash)).toBeUndefined();
  expect((await forecast({ root: app.root, env: {} })).causes).toMatchObject([{ name: "corrupt" }]);
  expect(await app.expectRecovery()).toMatchObject({ causes: [{ name: "corrupt" }], warnings: SAID_DAMAGED });
});

test("a watcher outlives a cache that is damaged between its builds", async () => {
  const app = new App();
  const watcher = await watching({ root: app.root, env: {} });
  await watcher.next();
  fs.writeFileSync(app.path("spoilt"), fs.readFileSync(app.path(CACHE_FILE)).subarray(0, 2 * PAGE));
  fs.renameSync(app.path("spoilt"), app.path(CACHE_FILE));
  app.change(1);
  expect(await watcher.next()).toMatchObject({ causes: [{ name: "corrupt" }], warnings: SAID_DAMAGED });
  await watcher.close();
  await app.expectCleanOutput({ mode: "development" });
});

test("an invalidated tag stays so when lmdb falls back on its state before", async () => {
  const app = slotApp('(build.tag("cms"), 1)');
  await app.build();
  await invalidateTag("cms", { root: app.root });
  const bytes = fs.readFileSync(app.path(CACHE_FILE));
  // The first two pages each describe a state. Either may be the one that is left.
  for (const page of [0, 1]) {
    const both = Buffer.from(bytes);
    bytes.copy(both, (1 - page) * PAGE + 24, page * PAGE + 24, page * PAGE + PAGE / 2);
    fs.writeFileSync(app.path(CACHE_FILE), both);
    expect((await app.build()).modules.rebuilt).toContain("src/a.js");
  }
});

test("a file that is only written to is never taken for a damaged one", async () => {
  const random = new Random(1);
  const database = new Database(path.join(scratchFolder(), "culprit.mdb"));
  for (let round = 0; round < 300; round++) {
    const valueOf = () => Buffer.alloc(random.below(random.pick([100, 1500, 12_000])));
    database.write(new Map(Array.from({ length: random.below(20) }, () => [`key ${random.below(40)}`, valueOf()])));
    expect(() => database.verify()).not.toThrow();
  }
  await database.close();
});
