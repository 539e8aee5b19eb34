import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished, test, vi } from "vitest";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { ParcelApp, verdicts } from "./parcel-app.ts";
import { storedText } from "./stored.ts";

vi.setConfig({ testTimeout: 300_000 });

async function createApp(tools?: string) {
  const app = await ParcelApp.create(tools);
  onTestFinished(app.dispose);
  return app;
}

test("output and cache are the same with and without Culprit, also with workers", async () => {
  const app = await createApp();
  app.env.PARCEL_WORKERS = "2";
  const left = () => ({ dist: app.contents(), cache: fs.readdirSync(app.path(".parcel-cache")) });
  await app.buildUnobserved();
  const plain = left();
  expect(await app.build()).toMatchObject({
    modules: { rebuilt: [] },
    causes: [{ note: expect.stringContaining("baseline") }],
  });
  app.remove(".parcel-cache");
  app.remove("dist");
  await app.build();
  expect(left()).toEqual(plain);
  expect(await app.buildUnobserved()).toEqual([]);
});

test("each build of a watcher has a record, and the next watcher goes on from the last", async () => {
  const app = await createApp();
  const history = new History(app.root);
  let seen = 0;
  const next = async () => {
    await vi.waitUntil(() => history.ids().length > seen, { timeout: 120_000 });
    const record = history.read(history.ids()[seen++]);
    expect(record.modules.rebuilt).toEqual(app.takeTransformed());
    return record;
  };
  const watch = () => {
    const args = [path.join(CHECKOUT, "dist/cli.js"), "run", "--", ...app.command("watch")];
    const env = { ...process.env, NODE_ENV: undefined, ...app.env };
    const child = spawn(process.execPath, args, { cwd: app.root, env, stdio: "ignore" });
    const exited = once(child, "exit");
    const stop = () => (child.kill("SIGINT"), exited);
    onTestFinished(stop);
    return stop;
  };
  // In one step, as editors save, so that the watcher hears of it once.
  const save = (file, text) => {
    fs.writeFileSync(path.join(app.scratch, "saved"), text);
    fs.renameSync(path.join(app.scratch, "saved"), app.path(file));
  };

  const stop = watch();
  expect(await next()).toMatchObject({ mode: "development", causes: [{ name: "empty" }] });
  save("src/leaf.ts", "export const leaf = 2;");
  expect((await next()).causes).toMatchObject([{ file: "src/leaf.ts", change: "changed", verdict: "needed" }]);
  save("package.json", app.read("package.json").replace("1.0.0", "1.0.1"));
  expect((await next()).causes).toMatchObject([{ path: ["version"], after: "1.0.1", verdict: "needless" }]);
  save("src/leaf.ts", `export { leaf } from "./missing";`);
  expect(await next()).toMatchObject({ status: "failed", errors: [{ file: "src/leaf.ts" }, {}] });
  save("src/missing.ts", "export const leaf = 3;");
  expect((await next()).causes).toContainEqual(
    expect.objectContaining({ file: "src/missing.ts", change: "added", modules: ["src/missing.ts"] }),
  );
  await stop();

  app.touch("src/one.ts");
  watch();
  expect(verdicts(await next())).toEqual(["src/one.ts: needless"]);
});

test("the build after a first one that failed is not called the first", async () => {
  const app = await createApp();
  const leaf = app.read("src/leaf.ts");
  app.write("src/leaf.ts", "export const");
  expect((await app.build()).status).toBe("failed");
  app.write("src/leaf.ts", leaf);
  const notes = (await app.build()).causes.map(({ note }) => note).join();
  expect(notes).toContain("failed before it had done this");
  expect(notes).not.toContain("baseline");
});

test("a plugin's code, a plugin that never caches, and a broken .parcelrc", async () => {
  const app = await createApp();
  const plugin = (body) => `const { Transformer } = require("@parcel/plugin");
module.exports = new Transformer({ transform({ asset }) { ${body}; return [asset]; } });`;
  const config = { ...JSON.parse(app.read(".parcelrc")), transformers: { "*.css": ["./plugin.cjs", "..."] } };
  app.write(".parcelrc", config);
  app.write("plugin.cjs", plugin(""));
  await app.build();
  app.write("plugin.cjs", plugin("asset.invalidateOnStartup()"));
  expect((await app.build()).causes).toMatchObject([{ kind: "tool", file: "plugin.cjs", modules: ["src/style.css"] }]);
  expect(verdicts(await app.build())).toEqual(["uncacheable src/style.css: needless"]);
  app.write(".parcelrc", "{ extends: ");
  expect(await app.build()).toMatchObject({ status: "failed", errors: [{ file: ".parcelrc" }] });
});

test("a file outside the watched folder is stale until the cache is deleted", async () => {
  const app = await createApp();
  app.write("../common/far.js", `export const leaf = "near";`);
  app.write("src/leaf.ts", `export { leaf } from "../../common/far.js";`);
  await app.build();
  app.replace("../common/far.js", "near", "distant");
  expect((await app.build()).stale).toMatchObject([
    { file: "../common/far.js", fix: "Delete .parcel-cache and build again." },
  ]);
  expect(app.script()).not.toContain("distant");
  app.remove(".parcel-cache");
  expect((await app.build()).stale).toEqual([]);
  expect(app.script()).toContain("distant");
});

test("a deleted output, a dropped import and a file that leaves a glob", async () => {
  const app = await createApp();
  app.write("src/pages/about.ts", `export const title = "about";`);
  await app.build();
  app.remove("dist");
  expect(verdicts(await app.build())).toEqual(["dist: needed"]);
  app.replace("src/main.ts", `import { one } from "./one";`, "const one = 1;");
  app.remove("src/one.ts");
  expect(verdicts(await app.build())).toEqual(["src/main.ts: needed"]);
  // Parcel does not match the glob again, and fails on the import that it had made of it.
  app.remove("src/pages/about.ts");
  expect(await app.build()).toMatchObject({
    status: "failed",
    causes: [{ file: "src/pages/about.ts", change: "removed" }],
  });
});

test("--no-cache is named, and leaving it out brings reuse", async () => {
  const app = await createApp();
  app.flags = ["--no-cache"];
  expect((await app.build()).causes).toMatchObject([{ name: "disabled", fix: "Leave out --no-cache." }]);
  app.flags = [];
  await app.build();
  expect((await app.build()).causes).toEqual([]);
});

test("no variable's value is kept, from an option or an error", async () => {
  const app = await createApp();
  app.env.CDN = "https://hunter2.example";
  app.flags = ["--public-url", app.env.CDN];
  app.write(".env", "ONE=hunter2-of-file");
  await app.build();
  app.write(".postcssrc.js", 'throw new Error(process.env.CDN + require("fs").readFileSync(".env"));');
  expect((await app.build()).errors[0].message).toContain("[hidden");
  expect(storedText(app)).not.toContain("hunter2");
});

test("a Parcel that is too old builds as usual, and gets one line", async () => {
  const app = await createApp("parcel-2.11");
  app.remove(".parcelrc");
  app.write("src/main.ts", "console.log(1);");
  const { status, stdout, stderr } = await app.culprit("run", "--", ...app.command());
  expect(status).toBe(0);
  expect(`${stdout}${stderr}`.match(/^.*observe.*$/gm)).toEqual([
    expect.stringContaining("Parcel 2.11.0 cannot be observed"),
  ]);
  expect(app.script()).toContain("console.log(1)");
});
