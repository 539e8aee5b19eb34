import fs from "node:fs";
import { expect, test } from "vitest";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";

test("why a file was rebuilt or was not, its badge, and its diff while the cache has it", async () => {
  const app = smallApp({ "src/unused.ts": "" });
  const client = await LanguageClient.start([app]);
  const why = (file) => client.request("culprit/explainFile", { uri: app.uri(file) });
  expect(await why("src/api.ts")).toEqual([]);
  await client.build(app);
  const before = app.read("src/first.ts");
  app.replace("src/first.ts", "[0]", "[1]");
  await client.build(app);

  const [first] = await why("src/first.ts");
  expect(first.lines[0]).toBe("src/first.ts was rebuilt in build 2 because it changed.");
  expect((await why("src/api.ts"))[0].lines).toEqual([
    "src/api.ts was not rebuilt in build 2: nothing that it reads changed.",
    "It was last rebuilt in build 1, because of empty cache.",
  ]);
  expect((await why("src/unused.ts"))[0].lines).toEqual([
    "src/unused.ts is not part of build 2: no entry leads to it.",
  ]);
  expect(await client.request("culprit/rebuiltFiles", {})).toEqual([
    { uri: app.uri("src/first.ts"), tooltip: "Rebuilt in build 2: it changed" },
  ]);

  const diff = () => client.request("culprit/changeTexts", first.causes[0].link);
  expect(await diff()).toMatchObject({ name: "first.ts", before, after: app.read("src/first.ts") });
  fs.rmSync(app.path(".culprit/cache"), { recursive: true });
  expect((await diff()).missing).toContain("The text of src/first.ts from before build 2 is gone");
});

test("the diff of a key, an option or a variable comes from the records, with secrets hidden", async () => {
  const app = smallApp({
    "package.json": { browserslist: "chrome 120", config: { apiToken: "first-secret" } },
    ".env": "USED=old-secret\n",
    "src/first.ts": "export const first = () => process.env.USED;",
  });
  const client = await LanguageClient.start([app]);
  await client.build(app);
  app.replace("package.json", "120", "70");
  app.replace("culprit.config.json", "/v1", "/v2");
  app.replace(".env", "old", "new");
  await client.build(app);
  const diff = (subject) =>
    client.request("culprit/changeTexts", { project: app.uri(), target: { kind: "subject", subject } });

  const key = await diff({ kind: "key", file: "package.json", path: ["browserslist"] });
  const option = await diff({ kind: "option", path: ["define", "__API__"] });
  const variable = await diff({ kind: "env", name: "USED" });
  const sides = (before, after) => ({ before: expect.stringContaining(before), after: expect.stringContaining(after) });
  expect(key).toMatchObject({ title: "package.json › browserslist in build 2", ...sides("chrome 120", "chrome 70") });
  expect(option).toMatchObject(sides("/v1", "/v2"));
  expect(variable).toMatchObject(sides('USED="[hidden ', 'USED="[hidden '));
  expect(variable.before).not.toBe(variable.after);
  expect(JSON.stringify([key, option, variable])).not.toContain("-secret");
  expect((await diff({ kind: "cache", name: "empty" })).missing).toContain("no old and new text");
});
