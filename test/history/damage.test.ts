import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { history, QuestionError, readBuild, why } from "@culprit/engine";
import { checksummed, parseChecksummed } from "@culprit/engine/checksummed";
import { expect, test } from "vitest";
import { Random } from "../property/random.ts";
import { LanguageClient } from "../support/language-client.ts";
import { App, damage, DAMAGES } from "./rig.ts";

const KINDS = Object.keys(DAMAGES);

test("a damaged record or object costs only the builds that are in it, and never gives other facts", async () => {
  const app = new App();
  const { root } = app;
  await app.editAndBuild(3);
  const whole = app.wholeHistory();
  const random = new Random(1);
  for (const file of [app.recordFile(2), ...app.objectFiles(2)]) {
    const isRecord = file === app.recordFile(2);
    const users = isRecord ? [2] : [1, 2, 3].filter((id) => app.objectFiles(id).includes(file));
    for (const how of KINDS) {
      const undo = damage(file, how, random);
      for (const [build, record] of whole) {
        const read = await readBuild({ root, build }).catch((error) => error);
        // A flip may hit a bit that gzip does not use.
        if (!users.includes(build) || (how === "flipped" && !(read instanceof Error))) expect(read).toEqual(record);
        else expect([read instanceof QuestionError, read.message]).toEqual([true, expect.stringContaining(file)]);
      }
      const { builds, unreadable } = await history({ root });
      expect([builds, unreadable].map((list) => list.map(({ id }) => id))).toEqual(
        isRecord ? [[3, 1], [2]] : [[3, 2, 1], []],
      );
      if (isRecord) expect((await why("package.json#name", { root })).build).toBe(3);
      undo();
    }
  }
});

test("the next build mends the objects that it shares with earlier ones", async () => {
  const app = new App();
  await app.build();
  await app.build();
  const whole = app.wholeHistory().get(2);
  const random = new Random(2);
  for (const file of app.objectFiles(2)) {
    for (const how of KINDS) {
      damage(file, how, random);
      const record = await app.build();
      expect(record).toMatchObject({ modules: { rebuilt: [] }, causes: [], warnings: [] });
      expect(app.detailed(record).graph).toEqual(whole.graph);
      expect(app.wholeHistory().get(2)).toEqual(whole);
    }
  }
});

test("damage that leaves a file's size and date alone is mended once a reader has met it", async () => {
  const app = new App();
  await app.build();
  const [file] = app.objectFiles(1);
  const { atime, mtime } = fs.statSync(file);
  damage(file, "zeroed");
  fs.utimesSync(file, atime, mtime);
  await expect(readBuild({ root: app.root })).rejects.toThrow("Build again");
  await app.build();
  expect(app.wholeHistory().size).toBe(2);
});

test("after a damaged record, a build names the one that it is really explained against", async () => {
  const app = new App({ "src/b.js": "console.log(0);\n" });
  const both = { entries: ["src/index.js", "src/b.js"] };
  await app.build(both);
  await app.editAndBuild(1, both);
  damage(app.recordFile(2), "zeroed");
  app.write("src/b.js", "console.log(1);\n");
  const third = await app.build(both);
  expect(third).toMatchObject({ id: 3, previous: 2, causes: [{ file: "src/b.js" }], downloads: { since: 1 } });
  expect(Object.fromEntries(third.downloads.files.map(({ name, causes }) => [name, causes]))).toEqual({
    "index.js": [{ kind: "file", file: "src/a.js" }],
    "b.js": [{ kind: "file", file: "src/b.js" }],
  });

  expect(await app.build({ mode: "development" })).toMatchObject({ id: 4, previous: null });
  damage(app.recordFile(4), "zeroed");
  expect(await app.build(both)).toMatchObject({ id: 5, previous: 3 });
});

test("a record under another's name, a folder, and a name of no build cost nothing else", async () => {
  const app = new App();
  await app.build();
  fs.copyFileSync(app.recordFile(1), app.recordFile(2));
  fs.mkdirSync(app.recordFile(3));
  fs.writeFileSync(app.recordFile("9".repeat(30)), "");
  expect((await app.editAndBuild()).id).toBe(4);
  expect(await history({ root: app.root })).toMatchObject({
    builds: [{ id: 4 }, { id: 1 }],
    unreadable: [{ id: 3 }, { id: 2 }],
  });
});

test("a history that came with a repository cannot name a file outside itself", async () => {
  const app = new App({ "outside.json.gz": "" });
  await app.build();
  const stored = parseChecksummed(fs.readFileSync(app.recordFile(1), "utf8"));
  fs.writeFileSync(
    app.recordFile(1),
    checksummed({ ...stored, details: { ...stored.details, reruns: "../../../outside" } }),
  );
  fs.utimesSync(app.path("outside.json.gz"), 1, 1);
  await expect(readBuild({ root: app.root })).rejects.toThrow("The details of build 1");
  expect(fs.statSync(app.path("outside.json.gz"))).toMatchObject({ atimeMs: 1000, mtimeMs: 1000 });
});

test("the terminal and the editor each say one line of it", async () => {
  const app = new App();
  await app.editAndBuild(3);
  const undo = damage(app.recordFile(3), "flipped", new Random(3));
  const line = `${app.recordFile(3)} is damaged, so build 3 is lost. No other build needs it.\n`;
  expect(await app.culprit("why")).toEqual({ status: 2, stdout: "", stderr: `error: ${line}` });
  expect(await app.culprit("history")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 builds"),
    stderr: `warning: ${line}`,
  });
  expect(await app.culprit("compare", "1", "2")).toMatchObject({ status: 0, stderr: "" });
  undo();

  // All three builds have this object.
  damage(app.objectFiles(3)[0], "zeroed");
  const client = await LanguageClient.start([app]);
  await client.show(app, "package.json");
  await client.hover(app, "package.json", '"name"');
  await client.show(app, "src/a.js");
  await client.hover(app, "src/a.js", "export");
  expect(await client.build(app)).toMatchObject({ build: { id: 4 } });
  expect(await client.hoverText(app, "package.json", '"name"')).toContain("name");
  const said = await loggedBy(client);
  expect(said.filter((message) => /damaged|Error/.test(message))).toEqual([expect.stringContaining("build 3")]);
});

async function loggedBy(client) {
  const messages = [];
  for (;;) {
    const next = await Promise.race([client.next("window/logMessage"), setImmediate()]);
    if (!next) return messages;
    messages.push(next.message);
  }
}

test("damaged observer state costs one baseline, which says so, and no record", async () => {
  const app = new App();
  const random = new Random(4);
  const stateFiles = (pattern) => app.pathsIn(".culprit/observed").filter((file) => pattern.test(file));
  const afterEdit = () => (app.editSource(), app.observe());
  const explained = { causes: [{ kind: "file", file: "src/a.js" }] };
  await app.observe();

  for (const file of stateFiles(/\.gz$/)) damage(file, "misshapen", random);
  expect(await app.culprit("forecast")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: Too .*\n$/),
  });
  const baseline = await afterEdit();
  expect(baseline.causes).toMatchObject([
    ...explained.causes,
    { kind: "unknown", note: expect.stringContaining("damaged or gone") },
  ]);

  expect(stateFiles(/cache-\w+\.json$/).map((file) => fs.writeFileSync(file, "{}"))).toHaveLength(1);
  expect((await afterEdit()).causes).toContainEqual(expect.objectContaining({ name: "unobserved" }));
  expect(app.wholeHistory().size).toBe(3);

  damage(app.recordFile(3), "zeroed");
  expect(await afterEdit()).toMatchObject({ id: 4, previous: 3, causes: [{ file: "src/a.js" }, { kind: "unknown" }] });
  expect(await afterEdit()).toMatchObject({ id: 5, previous: 4, ...explained });
});
