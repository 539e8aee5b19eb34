import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { SHOP, SHOP_EDITS } from "../panel/shop-app.ts";
import { run } from "../support/command-line.ts";
import { CHECKOUT, WorkspaceFolder } from "../support/workspace-folder.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

/** Set by `npm run screenshots`. */
const pictures = process.env.CULPRIT_SCREENSHOTS;

beforeAll(prepareEditor, EDITOR_TEST_MS);

test("the Requests, Treemap and Trends of builds made in a terminal", { timeout: EDITOR_TEST_MS }, async () => {
  const app = new WorkspaceFolder({}, "shop");
  for (const edit of [SHOP, ...SHOP_EDITS]) {
    for (const [file, content] of Object.entries(edit)) app.write(file, content);
    await run(process.execPath, [path.join(CHECKOUT, "dist/cli.js"), "build"], { cwd: app.root });
  }
  const editor = await Workbench.open(app, { deviceScaleFactor: pictures ? 1.5 : 1 });
  const { panel, page } = editor;
  await page.setViewportSize({ width: 1520, height: 860 });
  await editor.buildShown(8);
  await editor.run("Culprit: Show Graph");
  await panel.locator('.panel[data-build="8"]').waitFor();
  const keep = async (name) => {
    if (!pictures) return;
    await page.mouse.move(0, 0);
    await panel.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
    await panel.locator(".panel").screenshot({ path: path.join(pictures, `${name}.png`) });
  };

  await panel.getByRole("tab", { name: "Trends" }).click();
  expect(await panel.locator('[data-trend="package.json › browserslist"]').textContent()).toContain("2 builds");
  await keep("trends");

  await panel.getByRole("tab", { name: "Treemap" }).click();
  const api = panel.locator('[data-tile="src/api.ts"] button');
  expect(await api.textContent()).toContain("rebuilt: option define.__API__");
  await keep("treemap");

  await api.click();
  await panel.getByRole("tab", { name: "Requests" }).click();
  const compile = panel.locator('[data-request="transform src/api.ts"]');
  expect(await compile.textContent()).toContain('"/v1" → "/v2"');
  expect(await panel.locator('[data-request="target project"]').textContent()).toContain("Early cutoff");
  await compile.getByRole("button", { name: /reads/ }).click();
  await keep("requests");

  expect(editor.browserErrors.filter((message) => message.includes("Content Security Policy"))).toEqual([]);
});
