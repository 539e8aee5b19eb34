import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { SteerableNode } from "../support/workspace-folder.ts";
import { smallApp } from "./rig/apps.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

// One journey, since starting an editor costs more than all of its steps.
test("trust, cancel, a crash, errors in Problems, and a terminal's build", { timeout: EDITOR_TEST_MS }, async () => {
  const app = smallApp();
  const node = new SteerableNode();
  const settings = { "security.workspace.trust.startupPrompt": "never" };
  const editor = await Workbench.open(app, { env: node.env, askForTrust: true, settings });

  await editor.page.locator('.activitybar [aria-label^="Culprit"]').first().click();
  await editor.page.getByText("Culprit starts once you trust it").waitFor();
  await editor.run("Culprit: Start or Stop Watching");
  await editor.run("Culprit: Build");
  await editor.notified("Culprit needs your trust", "Manage Workspace Trust");
  expect(fs.existsSync(app.path(".culprit"))).toBe(false);
  await editor.grantTrust();

  node.steer("hold");
  await editor.run("Culprit: Build");
  await editor.status.filter({ hasText: "Building" }).waitFor();
  await editor.notified("Building app", "Cancel");
  await editor.status.waitFor({ state: "hidden" });
  expect(fs.existsSync(app.path("dist"))).toBe(false);

  node.steer("crash");
  await editor.run("Culprit: Build");
  await editor.notified("The build of app crashed. Its process exited with status 3.");

  node.steer("run");
  app.replace("src/index.ts", "./first.ts", "./missing.ts");
  expect(await editor.build(1)).toMatch(/^Build failed with 1 error/);
  const problem = editor.problems.filter({ hasText: "Culprit" });
  expect(await problem.innerText()).toMatch(/missing\.ts[^]*Ln 2, Col \d+/);

  app.replace("src/index.ts", "./missing.ts", "./first.ts");
  await app.buildInTerminal();
  expect(await editor.buildShown(2)).toMatch(/3 modules/);
  await problem.waitFor({ state: "hidden" });
});
