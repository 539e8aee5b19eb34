import { expect, test } from "vitest";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";

const namesOf = async (client) => (await client.request("culprit/projects", {})).map(({ name }) => name).sort();

test("projects are found in every folder, and come and go with their folder", async () => {
  const monorepo = new WorkspaceFolder(
    {
      "apps/shop/package.json": {},
      "apps/admin/culprit.config.json": {},
      "node_modules/library/package.json": {},
      "a/b/c/d/e/package.json": {},
    },
    "monorepo",
  );
  const site = new WorkspaceFolder({ "index.html": "" }, "site");
  const client = await LanguageClient.start([monorepo, site]);
  expect(await namesOf(client)).toEqual(["monorepo/apps/admin", "monorepo/apps/shop", "site"]);

  await client.show(monorepo, "node_modules/library/package.json");
  await client.show(monorepo, "a/b/c/d/e/package.json");
  expect(await namesOf(client)).toEqual(["monorepo/a/b/c/d/e", "monorepo/apps/admin", "monorepo/apps/shop", "site"]);

  const event = {
    added: [{ uri: smallApp().uri(), name: "app" }],
    removed: [{ uri: monorepo.uri(), name: "monorepo" }],
  };
  await client.notify("workspace/didChangeWorkspaceFolders", { event });
  expect(await namesOf(client)).toEqual(["app", "site"]);
  await expect(client.build(monorepo, "apps/shop")).rejects.toThrow("is not a project of this workspace");
});

test("a subject is located at its key, in the text that the user sees", async () => {
  const app = smallApp({ ".env": "A=1\nB=2\n" });
  const client = await LanguageClient.start([app]);
  await client.build(app);
  await client.show(
    app,
    "package.json",
    '{\n"scripts": {},\n\n "browserslist": "x", "devDependencies": { "three": "1" } }',
  );
  const locate = async (target, position) => {
    const location = await client.request("culprit/locate", { project: app.uri(), target, position });
    return (
      location &&
      `${location.uri.slice(app.uri().length + 1)}:${location.range.start.line}:${location.range.start.character}`
    );
  };
  const subject = (fields) => locate({ kind: "subject", subject: fields });

  expect(await subject({ kind: "key", file: "package.json", path: ["browserslist"] })).toBe("package.json:3:1");
  expect(await subject({ kind: "key", file: "package.json", path: ["scripts", "gone"] })).toBe("package.json:1:0");
  expect(await subject({ kind: "package", name: "three" })).toBe("package.json:3:43");
  expect(await subject({ kind: "option", path: ["define", "__API__"] })).toBe("culprit.config.json:2:4");
  expect(await subject({ kind: "env", name: "B", file: ".env" })).toBe(".env:1:0");
  expect(await subject({ kind: "cache", name: "empty" })).toBeNull();
  expect(await subject({ kind: "file", file: "src/gone.ts" })).toBeNull();
  expect(await locate({ kind: "module", path: "src/api.ts" }, { line: 2, column: 3 })).toBe("src/api.ts:1:2");
});

test("the panel's queries are answered from the project's history", async () => {
  const app = smallApp();
  const client = await LanguageClient.start([app]);
  const ask = (query) => client.request("culprit/panelQuery", { project: app.uri(), query });
  expect(await ask({ view: "overview" })).toMatchObject({ overview: null });
  await client.build(app);
  const graph = { view: "graph", build: 1, folding: { expanded: [], collapsed: [] } };
  expect(JSON.stringify(await ask(graph))).toContain("api.ts");
  await expect(ask({ ...graph, build: 9 })).rejects.toThrow("There is no build 9");
});
