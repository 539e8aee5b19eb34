import fs from "node:fs";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { scratchFolder, SteerableNode } from "../support/workspace-folder.ts";

const logged = (client, text) => client.next("window/logMessage", ({ message }) => message.includes(text));

async function steerable() {
  const [app, node] = [smallApp(), new SteerableNode()];
  return { app, node, client: await LanguageClient.start([app], node.env) };
}

test("a build runs on the node from PATH, and tells its progress and its result", async () => {
  const { app, node, client } = await steerable();
  expect(await client.build(app)).toMatchObject({
    outcome: "recorded",
    build: { id: 1, status: "ok", headline: expect.stringMatching(/^Built 3 modules/) },
  });
  expect((await logged(client, "Building app")).message).toContain(node.folder);
  expect(await client.next("culprit/buildProgress")).toMatchObject({ project: app.uri() });
  expect(await client.next("culprit/historyChanged")).toMatchObject({ uri: app.uri(), latest: { id: 1 } });
});

test("with no node on PATH, a build runs on the server's own", async () => {
  const app = smallApp();
  const client = await LanguageClient.start([app], { PATH: scratchFolder() });
  expect(await client.build(app)).toMatchObject({ build: { status: "ok" } });
  expect((await logged(client, "Building app")).message).toContain(process.execPath);
});

test("a hover is answered while a build hangs, and cancelling ends that build", async () => {
  const { app, node, client } = await steerable();
  await client.build(app);
  node.steer("hold");
  const cancellation = new CancellationTokenSource();
  const hanging = client.build(app, ".", cancellation.token);
  await logged(client, "held back");

  await client.show(app, "package.json");
  expect(await client.hoverText(app, "package.json", '"version"')).toContain("nothing reads");
  cancellation.cancel();
  expect(await hanging).toEqual({ outcome: "cancelled" });

  node.steer("run");
  expect(await client.build(app)).toMatchObject({ build: { id: 2, status: "ok" } });
});

test("a crash costs one build", async () => {
  const { app, node, client } = await steerable();
  node.steer("crash");
  expect(await client.build(app)).toEqual({ outcome: "crashed", message: "Its process exited with status 3." });
  node.steer("run");
  expect(await client.build(app)).toMatchObject({ build: { id: 1, status: "ok" } });
});

test("builds of one project run one after the other", async () => {
  const { app, client } = await steerable();
  const [first, second] = await Promise.all([client.build(app), client.build(app)]);
  expect(first.build.headline).toMatch(/^Built 3/);
  expect(second.build.headline).toMatch(/^Nothing to rebuild/);
});

test("an error is a diagnostic at its place, until a build passes", async () => {
  const app = smallApp({ "src/first.ts": "export const first = 1;\nconst = 2;\n" });
  const client = await LanguageClient.start([app]);
  const diagnostics = async () =>
    (await client.next("textDocument/publishDiagnostics", ({ uri }) => uri === app.uri("src/first.ts"))).diagnostics;
  expect(await client.build(app)).toMatchObject({ build: { status: "failed" } });
  expect(await diagnostics()).toMatchObject([
    { source: "Culprit", severity: 1, range: { start: { line: 1, character: 6 } } },
  ]);
  app.replace("src/first.ts", "const = 2;", "");
  await client.build(app);
  expect(await diagnostics()).toEqual([]);
});

test("builds from a terminal are followed, also after the history was removed", async () => {
  const app = smallApp();
  const client = await LanguageClient.start([app]);
  await client.request("culprit/projects", {});
  const news = (matches) => client.next("culprit/historyChanged", ({ latest }) => matches(latest));

  const first = await app.buildInTerminal();
  expect((await news(Boolean)).latest).toMatchObject({ id: 1, startedAt: first.startedAt });
  fs.rmSync(app.path(".culprit"), { recursive: true });
  await news((latest) => !latest);
  const again = await app.buildInTerminal();
  expect((await news(Boolean)).latest).toMatchObject({ id: 1, startedAt: again.startedAt });
});

test("a damaged record costs that record alone", async () => {
  const app = smallApp();
  await app.buildInTerminal();
  app.write(".culprit/history/builds/2.json", "{ cut off");
  const client = await LanguageClient.start([app]);
  expect(await client.request("culprit/projects", {})).toMatchObject([{ latest: { id: 1 } }]);
  await logged(client, "2.json is damaged");
});
