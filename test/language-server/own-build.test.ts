import { expect, test, vi } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { bundlerApp } from "../observers/bundler-app.ts";
import { run } from "../support/command-line.ts";
import { LanguageClient } from "../support/language-client.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";

test("a script that leaves no record says how it ended, and cancelling stops all that it started", async () => {
  const app = new WorkspaceFolder({
    "package.json": { scripts: { fail: "exit 3", hang: "node hang.js && true" } },
    "hang.js": 'process.on("SIGINT", () => {}); console.log(`hanging ${process.pid}`); setInterval(() => {}, 1000);',
  });
  const client = await LanguageClient.start([app]);
  const build = (builder, ...token) => client.request("culprit/build", { project: app.uri(), builder }, ...token);
  expect(await build("fail")).toEqual({
    outcome: "ended",
    message: expect.stringContaining('"npm run fail" failed with status 3. The command ran no build'),
  });
  await expect(build("gone")).rejects.toThrow('There is no script "gone"');

  const cancellation = new CancellationTokenSource();
  const hanging = build("hang", cancellation.token);
  const { message } = await client.next("window/logMessage", (line) => line.message.startsWith("hanging"));
  cancellation.cancel();
  expect(await hanging).toEqual({ outcome: "cancelled" });
  const state = async () => (await run("ps", ["-o", "stat=", "-p", message.split(" ")[1]])).stdout;
  await vi.waitFor(async () => expect(await state()).toMatch(/^$|^Z/), 60_000);
});

test("a webpack project is watched and verified by its own tool", async () => {
  const app = await bundlerApp("webpack", { files: { "src/index.js": "console.log(1);\n" } });
  app.editJson("package.json", ({ scripts }) => (scripts.dev = `${scripts.build} --watch`));
  const client = await LanguageClient.start([app], { MODE: undefined });
  const project = app.uri();
  expect(await client.request("culprit/builders", { project, purpose: "watch" })).toMatchObject({ obvious: "dev" });

  const stop = new CancellationTokenSource();
  const watching = client.request("culprit/watch", { project, builder: "dev" }, stop.token);
  expect((await client.next("culprit/historyChanged", ({ latest }) => latest)).latest.tool).toBe("webpack");
  stop.cancel();
  expect(await watching).toEqual({ outcome: "cancelled" });

  expect(await client.request("culprit/verify", { project, builder: "build" })).toMatchObject({
    result: { status: "ok", tool: "webpack" },
  });
});
