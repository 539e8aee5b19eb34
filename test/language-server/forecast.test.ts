import { expect, test } from "vitest";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";

async function built(app, ...projects) {
  const client = await LanguageClient.start([app]);
  for (const project of projects.length > 0 ? projects : ["."]) {
    expect(await client.build(app, project)).toMatchObject({ build: { status: "ok" } });
  }
  const marks = async (file, content) => {
    await client.show(app, file, typeof content === "string" ? content : JSON.stringify(content, null, 2));
    return client.request("culprit/forecast", { uri: app.uri(file) });
  };
  const says = async (file, content) =>
    (await marks(file, content)).map(({ text }) => text.replace(/ \([<\d.]+ m?s\)$/, ""));
  return { client, marks, says };
}

test("an edited key says what saving rebuilds, and the build then does just that", async () => {
  const app = smallApp();
  const { client, marks, says } = await built(app);
  const edited = app.read("package.json").replace("1.0.0", "1.0.1").replace("120", "70");
  expect(await marks("package.json", app.read("package.json"))).toEqual([]);
  expect(await marks("package.json", edited)).toMatchObject([
    { path: ["version"], text: "no effect", tone: "free", position: { line: 2, character: 21 } },
    { path: ["browserslist"], text: expect.stringMatching(/^saving rebuilds about 3 modules \([\d.]+ m?s\)$/) },
  ]);
  app.write("package.json", edited);
  expect(await says("package.json", edited)).toEqual(["no effect", "the next build rebuilds about 3 modules"]);
  expect((await client.build(app)).build.headline).toMatch(/^Rebuilt 3 of/);
  expect(await marks("package.json", edited)).toEqual([]);
});

test("no half-typed state of a new key changes a mark", async () => {
  const app = smallApp();
  const { marks } = await built(app);
  const edited = app.read("package.json").replace("120", "70");
  const before = await marks("package.json", edited);
  const typed = '"sideEffects": ["a.css"]';
  for (let length = 1; length <= typed.length; length++) {
    const text = edited.replace('"name": "app",', `"name": "app", ${typed.slice(0, length)}`);
    expect(await marks("package.json", text)).toEqual(before);
  }
});

test("keys that were looked for and absent, removed or reordered are not called free", async () => {
  const app = smallApp({
    "tsconfig.json": { compilerOptions: { strict: true } },
    "src/index.ts": 'import "#own"; import "./api.ts";',
    "package.json": {
      imports: { "#own": { browser: "./src/first.ts", default: "./src/api.ts" } },
      browserslist: "chrome 120",
    },
  });
  const { says } = await built(app);
  expect(await says("tsconfig.json", { compilerOptions: { strict: false, experimentalDecorators: true } })).toEqual([
    "no effect",
    "saving rebuilds about 3 modules",
  ]);
  expect(
    await says("package.json", { imports: { "#own": { default: "./src/api.ts", browser: "./src/first.ts" } } }),
  ).toEqual(["without browserslist: saving rebuilds about 3 modules", "saving resolves imports again"]);
});

test("options: defines, defaults, the blocklist and mistakes", async () => {
  const app = smallApp();
  const { says } = await built(app);
  const define = { __API__: '"/v1"' };
  const config = (options) => says("culprit.config.json", { define, ...options });
  expect(await config({ sourceMap: true })).toEqual([]);
  expect(await config({ define: { __API__: '"/v2"' } })).toEqual(["saving rebuilds 1 module"]);
  expect(await config({ define: { ...define, __NEW__: "1" } })).toEqual(["saving rebuilds at most 3 modules"]);
  expect(await config({ define: {} })).toEqual(["without define.__API__: saving rebuilds 1 module"]);
  expect(await config({ plugins: [{ use: "./plugin.mjs" }] })).toEqual(["saving rebuilds at most 3 modules"]);
  expect(await config({ cache: { version: "2" } })).toEqual(["saving rebuilds about 3 modules"]);
  expect(await config({ define: { __API__: "2" }, optionInvalidation: { blocklist: ["define.*"] } })).toEqual([
    "no effect: on the blocklist",
    "no effect",
  ]);
  expect(await config({ minfy: true })).toEqual([
    'a build would fail: There is no option "minfy". Did you mean "minify"?',
  ]);
  expect(await config({ optionInvalidation: { blocklist: [1] } })).toEqual([
    expect.stringMatching(/^a build would fail/),
  ]);
});

test("variables, set or not, and one that a script config reads", async () => {
  const app = new WorkspaceFolder({
    "package.json": {},
    ".env": "USED=1\nIDLE=1\nBASE=/a/\n",
    "culprit.config.mjs": "export default { publicPath: process.env.BASE };",
    "src/index.ts": "console.log(process.env.USED, process.env.UNSET);",
  });
  const { says } = await built(app);
  expect(await says(".env", "USED=2\nIDLE=2\nBASE=/b/\nUNSET=1\n")).toEqual([
    "saving rebuilds 1 module",
    "no effect",
    "saving may rebuild modules: only a build can tell",
    "saving rebuilds 1 module",
  ]);
  expect(await says("culprit.config.mjs", "export default { minify: false };")).toEqual([]);
});

test("a root key's forecast covers every app", async () => {
  const monorepo = new WorkspaceFolder({
    "package.json": { workspaces: ["apps/*"], browserslist: "chrome 120" },
    "apps/shop/package.json": {},
    "apps/shop/src/index.ts": "console.log(1);",
    "apps/admin/package.json": {},
    "apps/admin/src/index.ts": "console.log(2);",
  });
  const { says } = await built(monorepo, "apps/shop", "apps/admin");
  expect(await says("package.json", monorepo.read("package.json").replace("120", "70"))).toEqual([
    "saving rebuilds about 2 modules in 2 apps",
  ]);
});
