import fs from "node:fs";
import { checksummed, parseChecksummed } from "@culprit/engine/checksummed";
import { expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { smallApp } from "../editor/rig/apps.ts";
import { LanguageClient } from "../support/language-client.ts";
import { positionOf } from "../support/workspace-folder.ts";

/** Gives the diagnostic that a server finds in the file, and applies its one quick fix. */
async function fixAdvice(app, file, edited = file) {
  const client = await LanguageClient.start([app]);
  const uri = app.uri(file);
  const { diagnostics } = await client.next("textDocument/publishDiagnostics", (each) => each.uri === uri);
  const actions = () =>
    client.request("textDocument/codeAction", {
      textDocument: { uri },
      range: diagnostics[0].range,
      context: { diagnostics },
    });
  const [action, ...others] = await actions();
  expect(others).toEqual([]);
  const document = TextDocument.create("", "", 0, app.read(edited));
  app.write(edited, TextDocument.applyEdits(document, action.edit.changes[app.uri(edited)]));
  expect(await actions()).toEqual([]);
  return { ...diagnostics[0], title: action.title };
}

async function causesAfter(app, file, before, after) {
  app.replace(file, before, after);
  const record = await app.buildInTerminal();
  expect(record.status).toBe("ok");
  return record.causes;
}

test("a default import of package.json is blamed for a key that it does not use", async () => {
  const source = 'const name = 1;\nimport pkg from "../package.json";\nconsole.log(pkg.version, pkg.name, name);\n';
  const app = smallApp({ "src/index.ts": source });
  await app.buildInTerminal();
  expect((await causesAfter(app, "package.json", "1.0.0", "1.0.1"))[0].fix).toBeUndefined();
  await causesAfter(app, "package.json", "oxlint", "eslint");
  expect(await fixAdvice(app, "src/index.ts")).toMatchObject({
    range: { start: { line: 1, character: 0 }, end: { line: 1, character: 34 } },
    message: expect.stringContaining('src/index.ts imports all of package.json and uses only "version" and "name".'),
  });
  expect(app.read("src/index.ts")).toContain(
    'import { version, name as pkg_name } from "../package.json";\nconst pkg = { version, name: pkg_name };\n',
  );
  await app.buildInTerminal();
  expect(await causesAfter(app, "package.json", "eslint", "biome")).toEqual([]);
});

test("a precision flag that is off is blamed, on its own line", async () => {
  const app = smallApp({ "culprit.config.json": { featureFlags: { configKeyInvalidation: false } } });
  await app.buildInTerminal();
  await causesAfter(app, "package.json", "1.0.0", "1.0.1");
  expect(await fixAdvice(app, "culprit.config.json")).toMatchObject({
    range: { start: { line: 2, character: 4 } },
    severity: 3,
    title: "Turn on featureFlags.configKeyInvalidation",
  });
  await app.buildInTerminal();
  expect(await causesAfter(app, "package.json", "1.0.1", "1.0.2")).toEqual([]);
});

test("an option that differs on every run can go on the blocklist", async () => {
  const config = "export default {\n  define: { __API__: String(Math.random()) },\n};\n";
  const app = smallApp({ "culprit.config.mjs": config });
  fs.rmSync(app.path("culprit.config.json"));
  await app.buildInTerminal();
  await app.buildInTerminal();
  expect((await fixAdvice(app, "culprit.config.mjs")).range.start).toEqual(positionOf(config, "__API__"));
  expect((await app.buildInTerminal()).causes).toEqual([]);
});

test("an observed tool's stale risk is a warning on its key, and a needless source edit is nothing", async () => {
  const app = smallApp({ "tsconfig.json": { compilerOptions: { target: "es5" } } });
  await app.buildInTerminal();
  const stored = parseChecksummed(app.read(".culprit/history/builds/1.json"));
  const effect = { modules: ["src/api.ts"], costMs: 0, cameOutSame: 1, verdict: "needless", fix: "Do this." };
  const edit = { kind: "set-key", title: "Set it", file: "package.json", path: ["config", "tracked"], value: true };
  Object.assign(stored.record, {
    tool: "webpack",
    causes: [{ kind: "file", file: "src/api.ts", ...effect }],
    stale: [{ kind: "key", file: "tsconfig.json", path: ["compilerOptions", "target"], ...effect, edit }],
  });
  app.write(".culprit/history/builds/1.json", checksummed(stored));

  const client = await LanguageClient.start([app]);
  expect((await client.next("textDocument/publishDiagnostics")).uri).toBe(app.uri("tsconfig.json"));
  await client.request("culprit/projects", {});
  const later = client.next("textDocument/publishDiagnostics");
  expect(await Promise.race([later, Promise.resolve().then(() => "none")])).toBe("none");
  expect(await fixAdvice(app, "tsconfig.json", "package.json")).toMatchObject({
    range: { start: { line: 2, character: 4 } },
    severity: 2,
    message: expect.stringContaining("may have left stale output: webpack reused 1 module in build 1. Do this."),
  });
  expect(app.read("package.json")).toContain('  "config": {\n    "tracked": true\n  }');
});
