import { expect, test } from "vitest";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";

async function built(app) {
  const client = await LanguageClient.start([app]);
  expect(await client.build(app)).toMatchObject({ build: { status: "ok" } });
  return client;
}

async function rebuildWith(client, app, file, before, after) {
  app.replace(file, before, after);
  expect(await client.build(app)).toMatchObject({ build: { status: "ok" } });
  await client.show(app, file);
}

const linksIn = (markdown) =>
  [...markdown.matchAll(/(?<!\\)\]\(command:([\w.]+)\?([^)]*)\)/g)].map(([, command, query]) => ({
    command,
    argument: JSON.parse(decodeURIComponent(query))[0],
  }));

test("a key that nothing reads says so, nested or not, and what its change was", async () => {
  const app = smallApp();
  const client = await built(app);
  await rebuildWith(client, app, "package.json", "1.0.0", "1.0.1");
  const version = await client.hoverText(app, "package.json", '"version"');
  expect(version).toContain("**version**: nothing reads this key, so changing it rebuilds nothing.");
  expect(version).toContain('`"1.0.0"` → `"1.0.1"`');
  expect(await client.hoverText(app, "package.json", '"lint"')).toContain("**scripts.lint**: nothing reads");
  expect(await client.hover(app, "package.json", "{")).toBeNull();
});

test("a key that caused a rebuild gives its cost, its values, and links that work", async () => {
  const app = smallApp();
  const client = await built(app);
  await rebuildWith(client, app, "package.json", "chrome 120", "chrome 70");
  const text = await client.hoverText(app, "package.json", '"browserslist"');
  expect(text).toContain("**browserslist** rebuilt **3 modules** in build 2");
  expect(text).toContain('`"chrome 120"` → `"chrome 70"`');

  const [graph, list] = linksIn(text);
  const subject = { kind: "key", file: "package.json", path: ["browserslist"] };
  expect(graph).toEqual({
    command: "culprit.showGraph",
    argument: { project: app.uri(), build: 2, target: { kind: "subject", subject } },
  });
  expect(await client.request("culprit/rebuiltModules", list.argument)).toEqual([
    "src/api.ts",
    "src/first.ts",
    "src/index.ts",
  ]);
});

test("a key of Culprit's config is explained as its option", async () => {
  const app = smallApp();
  const client = await built(app);
  await rebuildWith(client, app, "culprit.config.json", "/v1", "/v2");
  const text = await client.hoverText(app, "culprit.config.json", '"__API__"');
  expect(text).toContain("**define.__API__** rebuilt **1 module** in build 2");
  expect(text).toContain('`"/v1"` → `"/v2"`');
});

test("the range is right after emoji and CRLF", async () => {
  const app = smallApp({ "package.json": '{\r\n  "description": "😀😀", "version": "1.0.0"\r\n}\r\n' });
  const client = await built(app);
  await client.show(app, "package.json");
  expect((await client.hover(app, "package.json", '"version"')).range).toEqual({
    start: { line: 1, character: 25 },
    end: { line: 1, character: 34 },
  });
});

test("markup and command links in a key or a value stay text", async () => {
  const app = smallApp({ "package.json": { "[run](command:a.b) <b>": "old" } });
  const client = await built(app);
  await rebuildWith(client, app, "package.json", "old", "` [run](command:c.d)");
  const { value } = (await client.hover(app, "package.json", '"[run]')).contents;
  expect(value).toContain("\\[run\\]\\(command\\:a\\.b\\) \\<b\\>");
  expect(value).toContain('`` "` [run](command:c.d)" ``');
});

test("a root key's hover covers each app that uses it", async () => {
  const monorepo = new WorkspaceFolder({
    "package.json": { workspaces: ["apps/*"], browserslist: "chrome 120" },
    "apps/shop/package.json": {},
    "apps/shop/src/index.ts": "console.log(1);",
    "apps/admin/package.json": {},
    "apps/admin/src/index.ts": "console.log(2);",
  });
  const client = await LanguageClient.start([monorepo]);
  await Promise.all([client.build(monorepo, "apps/shop"), client.build(monorepo, "apps/admin")]);
  await client.show(monorepo, "package.json");
  expect(await client.hoverText(monorepo, "package.json", '"browserslist"')).toMatch(
    /In \*\*app\/apps\/admin\*\*[^]*src\/index.ts and linking[^]*In \*\*app\/apps\/shop\*\*[^]*src\/index.ts and linking/,
  );
});

test("there is no hover before a build, or in a file that no build read", async () => {
  const app = smallApp({ "notes.json": { name: 1 } });
  const client = await LanguageClient.start([app]);
  await client.show(app, "package.json");
  expect(await client.hover(app, "package.json", '"name"')).toBeNull();
  await client.build(app);
  await client.show(app, "notes.json");
  expect(await client.hover(app, "notes.json", '"name"')).toBeNull();
});

test("unsaved text is compared with the build by key, and half-typed text changes nothing", async () => {
  const app = smallApp({ "package.json": { version: "1", config: { apiToken: "first-secret", gone: true } } });
  const client = await built(app);
  const hoversWith = async (text) => {
    await client.show(app, "package.json", text);
    const hovers = ['"version"', '"config"'].map((key) => client.hoverText(app, "package.json", key));
    return (await Promise.all(hovers)).join("\n");
  };
  expect(await hoversWith(app.read("package.json"))).not.toContain("Edited since");

  const edited = '{ "version": "2",\n"config": { "apiToken": "other-secret" } }';
  const hovers = await hoversWith(edited);
  expect(hovers).toContain('Edited since build 1: version `"1"` → `"2"`');
  expect(hovers).toMatch(/Edited since build 1: .*apiToken/);
  expect(hovers).toContain("gone");
  expect(hovers).not.toContain("-secret");
  expect(await hoversWith(edited.replace(/}$/, ', "ha'))).toEqual(hovers);
});
