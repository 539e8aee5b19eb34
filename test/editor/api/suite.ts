// Runs inside the extension host, in code-server and in desktop VS Code alike, on a fresh copy of the small app.
import assert from "node:assert/strict";
import fs from "node:fs";
import { Mocha, Test } from "mocha";
import * as vscode from "vscode";
import { commandTests } from "./commands.ts";

const fileOf = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const build = () => vscode.commands.executeCommand("culprit.build");

async function replace(name, before, after) {
  const document = await vscode.workspace.openTextDocument(fileOf(name));
  const start = document.getText().indexOf(before);
  const range = new vscode.Range(document.positionAt(start), document.positionAt(start + before.length));
  const editor = await vscode.window.showTextDocument(document);
  assert.ok(await editor.edit((edit) => edit.replace(range, after)));
}

/** Our part of the hover. Other extensions add theirs. */
async function hover(name, part) {
  const document = await vscode.workspace.openTextDocument(fileOf(name));
  const position = document.positionAt(document.getText().indexOf(part) + 1);
  const hovers = await vscode.commands.executeCommand("vscode.executeHoverProvider", document.uri, position);
  return hovers.flatMap(({ contents }) => contents).find(({ value }) => value.startsWith("**"));
}

/** Settles when `holds` does, asking again at each event. */
function until(event, holds) {
  return new Promise((resolve) => {
    const check = () => holds() && resolve(listener.dispose());
    const listener = event(check);
    check();
  });
}

const tests = {
  async "Build builds the workspace's app"() {
    assert.match((await build()).build.headline, /^Built 3 modules/);
    assert.ok(fs.readdirSync(fileOf("dist").fsPath).some((name) => name.endsWith(".js")));
  },

  async "Build saves an edit, and the hover names its key and values"() {
    await replace("package.json", "chrome 120", "chrome 70");
    assert.match((await build()).build.headline, /^Rebuilt 3 of 3 modules/);
    assert.match((await hover("package.json", '"browserslist"')).value, /`"chrome 120"` → `"chrome 70"`/);
  },

  async "a hover may run our two commands and no other"() {
    const { isTrusted, supportHtml } = await hover("package.json", '"browserslist"');
    assert.deepEqual(isTrusted, { enabledCommands: ["culprit.showGraph", "culprit.listModules"] });
    assert.ok(!supportHtml);
  },

  async "an error is a diagnostic until a build passes"() {
    const ours = () =>
      vscode.languages.getDiagnostics(fileOf("src/index.ts")).filter(({ source }) => source === "Culprit");
    await replace("src/index.ts", "./first.ts", "./missing.ts");
    assert.equal((await build()).build.status, "failed");
    await until(vscode.languages.onDidChangeDiagnostics, () => ours().length > 0);
    assert.equal(ours()[0].range.start.line, 1);
    await replace("src/index.ts", "./missing.ts", "./first.ts");
    await build();
    await until(vscode.languages.onDidChangeDiagnostics, () => ours().length === 0);
  },

  async "Show Graph opens a panel for the project"() {
    const { tabGroups } = vscode.window;
    const panels = () =>
      tabGroups.all.flatMap(({ tabs }) => tabs).filter(({ input }) => input instanceof vscode.TabInputWebview);
    await vscode.commands.executeCommand("culprit.showGraph");
    await until(tabGroups.onDidChangeTabs, () => panels().length > 0);
    assert.deepEqual(
      panels().map(({ label }) => label),
      ["Culprit: app"],
    );
  },
};

export async function run() {
  // code-server gives no exit status, so there the results go to a file.
  const report = process.env.CULPRIT_API_REPORT;
  const mocha = new Mocha({
    timeout: 180_000,
    bail: true,
    ...(report && { reporter: "json", reporterOptions: { output: `${report}.part` } }),
  });
  for (const [title, test] of Object.entries({ ...tests, ...commandTests })) mocha.suite.addTest(new Test(title, test));
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (report) fs.renameSync(`${report}.part`, report);
  if (failures > 0) throw new Error(`${failures} of the tests failed.`);
}
