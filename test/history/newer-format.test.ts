import fs from "node:fs";
import { clean, history, readBuild, why } from "@culprit/engine";
import { expect, test } from "vitest";
import { LanguageClient } from "../support/language-client.ts";
import { App, HISTORY } from "./rig.ts";

const SMALL = { "culprit.config.json": { history: { maxBuilds: 2, maxSize: "1KB" } } };
const refusalOf = (file) => `${file} has format 2, and this Culprit reads 1. Upgrade it.`;

test("a history of a newer format is refused by name, and builds go on without touching it", async () => {
  const app = new App();
  const { root } = app;
  await app.editAndBuild(3);
  app.edit({ [`${HISTORY}/format-2`]: "", ...SMALL });
  const before = app.bytesByFile();
  const refusal = refusalOf(app.path(HISTORY));
  const unrecorded = { id: 0, status: "ok", warnings: [{ message: `This build was not recorded. ${refusal}` }] };

  expect(await app.rebuild({ "src/a.js": "export const a = 9;" })).toMatchObject({
    ...unrecorded,
    modules: { rebuilt: ["src/a.js"] },
  });
  expect(await app.build()).toMatchObject({ ...unrecorded, modules: { rebuilt: [] } });
  expect(await app.observe()).toMatchObject(unrecorded);
  await clean({ root });
  await expect(history({ root })).rejects.toThrow(refusal);
  await expect(readBuild({ root, build: 1 })).rejects.toThrow(refusal);
  await expect(why("src/a.js", { root })).rejects.toThrow(refusal);
  expect(await app.culprit("export")).toEqual({ status: 2, stdout: "", stderr: `error: ${refusal}\n` });
  const client = await LanguageClient.start([app]);
  expect((await client.request("culprit/projects", {}))[0].latest).toBeFalsy();
  await client.next("window/logMessage", ({ message }) => message.includes(refusal));
  expect(app.bytesByFile()).toEqual(before);

  await app.build();
  fs.rmSync(app.path(HISTORY), { recursive: true });
  expect(app.detailed(await app.build()).graph.modules).toHaveLength(2);
});

test("a record of a newer format is refused by name, and outlasts pruning with all that it names", async () => {
  const app = new App();
  const { root } = app;
  await app.editAndBuild(2);
  const files = [app.recordFile(2), ...app.objectFiles(2)];
  const { details } = JSON.parse(fs.readFileSync(app.recordFile(2), "utf8"));
  fs.writeFileSync(app.recordFile(2), JSON.stringify({ parts: details, format: 2 }));
  const before = app.bytesByFile(files);
  await expect(readBuild({ root })).rejects.toThrow(refusalOf(app.recordFile(2)));

  app.edit(SMALL);
  await app.editAndBuild(4);
  expect(await history({ root })).toMatchObject({
    builds: [{ id: 6 }, { id: 5 }],
    unreadable: [{ id: 2, message: refusalOf(app.recordFile(2)) }],
  });
  expect(app.bytesByFile(files)).toEqual(before);
});
