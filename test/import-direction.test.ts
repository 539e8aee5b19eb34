import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { run } from "./support/command-line.ts";
import { CHECKOUT, WorkspaceFolder } from "./support/workspace-folder.ts";

const forbidden = {
  "engine/src/a.ts": "vscode",
  "engine/src/b.ts": "../../cli/src/main.ts",
  "engine/src/model/a.ts": "node:fs",
  "engine/src/model/views/a.ts": "../../system/files.ts",
  "cli/src/a.ts": "../../extension/src/main.ts",
  "language-server/src/a.ts": "vscode",
  "extension/src/a.ts": "@culprit/engine",
  "extension/src/b.ts": "../../language-server/src/main.ts",
  "webview-ui/src/a.ts": "@culprit/engine/history",
};
const allowed = {
  "cli/src/ok.ts": "@culprit/engine",
  "engine/src/model/views/ok.ts": "../record.ts",
  "extension/src/ok.ts": "../../language-server/src/protocol.ts",
  "webview-ui/src/ok.ts": "@culprit/engine/model",
};

test("the linter refuses each import that goes the wrong way, and no other", async () => {
  const sources = Object.entries({ ...forbidden, ...allowed }).map(([file, from]) => [
    file,
    `export * from "${from}";`,
  ]);
  const rules = fs.readFileSync(path.join(CHECKOUT, ".oxlintrc.json"), "utf8");
  const folder = new WorkspaceFolder({ ...Object.fromEntries(sources), ".oxlintrc.json": rules });
  const { stdout } = await run(path.join(CHECKOUT, "node_modules/.bin/oxlint"), ["--format", "json"], {
    cwd: folder.root,
  });
  const refused = JSON.parse(stdout).diagnostics.filter(({ code }) => code.includes("no-restricted-imports"));
  expect(refused.map(({ filename }) => filename).sort()).toEqual(Object.keys(forbidden).sort());
});
