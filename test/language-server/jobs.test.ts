import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { smallApp } from "../editor/rig/apps.ts";
import { slotFiles } from "../plugins/helpers.ts";
import { LanguageClient } from "../support/language-client.ts";
import { SteerableNode, WorkspaceFolder } from "../support/workspace-folder.ts";

const built = (client, app, id) =>
  client.next("culprit/historyChanged", ({ uri, latest }) => uri === app.uri() && latest?.id === id);

test("two folders are watched apart, and a watcher's crash is told", async () => {
  const [one, two, node] = [smallApp({}, "one"), smallApp({}, "two"), new SteerableNode()];
  const client = await LanguageClient.start([one, two], node.env);
  const stop = new CancellationTokenSource();
  const watching = client.request("culprit/watch", { project: one.uri() }, stop.token);
  await built(client, one, 1);

  node.steer("crash");
  expect(await client.request("culprit/watch", { project: two.uri() })).toEqual({
    outcome: "crashed",
    message: "Its process exited with status 3.",
  });
  one.replace("src/first.ts", "[0]", "[1]");
  expect((await built(client, one, 2)).latest.details[0]).toContain("src/first.ts");
  stop.cancel();
  expect(await watching).toEqual({ outcome: "cancelled" });
});

test("tags are listed and invalidated, verify finds what differs, and clean drops the cache", async () => {
  const app = new WorkspaceFolder(slotFiles('(build.tag("cms"), Math.random())'));
  const client = await LanguageClient.start([app]);
  const ask = (method, more = {}) => client.request(`culprit/${method}`, { project: app.uri(), ...more });
  expect(await ask("tags")).toEqual([]);
  await ask("build");
  expect(await ask("tags")).toEqual([{ name: "cms", modules: 1 }]);
  expect(await ask("invalidate", { tag: "other" })).toEqual({ outcome: "done", result: { known: false } });
  expect(await ask("invalidate", { tag: "cms" })).toEqual({ outcome: "done", result: { known: true } });
  expect((await ask("build")).build.details[0]).toContain("cms");

  const { result } = await ask("verify");
  expect(result.status).toBe("nondeterministic");
  expect(result.details[0]).toContain("src/a.js");
  expect(await ask("clean")).toMatchObject({ outcome: "done" });
  expect((await ask("build")).build.headline).toMatch(/3 of 3 modules/);
});

test("a build takes its node and folders from the settings, and a wrong node is named", async () => {
  const [app, node] = [smallApp(), new SteerableNode()];
  const client = await LanguageClient.start([app]);
  const build = (settings) => client.request("culprit/build", { project: app.uri(), ...settings });
  const nodePath = path.join(node.folder, "node");
  await build({ nodePath, outDir: "site", cacheDir: "kept" });
  await client.next("window/logMessage", ({ message }) => message === `Building app with ${nodePath}`);
  expect(["site", "kept", "dist"].map((name) => fs.existsSync(app.path(name)))).toEqual([true, true, false]);
  for (const wrong of ["node", app.path("missing")]) {
    await expect(build({ nodePath: wrong })).rejects.toThrow(`culprit.nodePath is "${wrong}"`);
  }
  expect(await build({})).toMatchObject({ outcome: "recorded" });
});

test("the outline has five groups at most, and gives long lists by the page", async () => {
  const names = Array.from({ length: 105 }, (_, index) => `m${index}.ts`);
  const app = smallApp({
    "src/index.ts": names.map((name) => `import "./${name}";`).join("\n"),
    ...Object.fromEntries(names.map((name) => [`src/${name}`, "console.log(1);"])),
  });
  const client = await LanguageClient.start([app]);
  const rows = (place) => client.request("culprit/outline", { project: app.uri(), place });
  await client.build(app);
  for (const name of names.slice(0, 8)) app.write(`src/${name}`, "console.log(2);");
  app.replace("package.json", "1.0.0", "1.0.1");
  await client.build(app);
  app.write("src/m0.ts", "\nconst = 1;");
  await client.build(app);

  const [failed, edited, first] = await rows({ list: "builds" });
  const [group, ignored, ...others] = await rows(edited.children);
  expect([group.label, ignored.label, others]).toEqual(["8 files changed", "No effect", []]);
  expect(await rows(group.children)).toHaveLength(8);
  expect(await rows(ignored.children)).toMatchObject([{ target: { subject: { path: ["version"] } } }]);

  const page = await rows((await rows(first.children))[0].children);
  expect([page.length, page.at(-1).label]).toEqual([101, "6 more"]);
  const modules = [...page.slice(0, -1), ...(await rows(page.at(-1).children))];
  expect(new Set(modules.map(({ target }) => target.path)).size).toBe(106);

  const [errors] = await rows(failed.children);
  expect(await rows(errors.children)).toMatchObject([{ target: { path: "src/m0.ts" }, position: { line: 2 } }]);
  expect(await rows({ list: "build", build: 99 })).toEqual([]);
});
