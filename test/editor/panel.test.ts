import { beforeAll, expect, test } from "vitest";
import { smallApp } from "./rig/apps.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, STEP_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

/** In a browser, the editor stores its tabs' states every few seconds, and cannot wait for a write as it unloads. */
const storedTabs = (page) =>
  page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const stored = [];
    for (const { name } of await indexedDB.databases()) {
      if (!name.startsWith("vscode-web-state-db-")) continue;
      const database = await result(indexedDB.open(name));
      const table = database.transaction("ItemTable").objectStore("ItemTable");
      stored.push(await result(table.get("memento/workbench.parts.editor")));
      database.close();
    }
    return JSON.stringify(stored).replaceAll("\\", "");
  });

test("the panel follows a terminal, compares builds, and outlives a reload", { timeout: EDITOR_TEST_MS }, async () => {
  const app = smallApp();
  await app.buildInTerminal();
  const editor = await Workbench.open(app);
  const { panel } = editor;
  const drawn = (build) =>
    panel.locator(`.panel[data-build="${build}"] .graph[aria-busy="false"] .node`).first().waitFor();
  const build = (id) => panel.getByRole("option", { name: `Build ${id},` });
  const viewport = () => panel.locator(".sheet").evaluate((sheet) => sheet.style.transform);
  await editor.run("Culprit: Show Graph");
  await drawn(1);

  app.write("src/first.ts", `${app.read("src/first.ts")}\nconsole.log("edited");\n`);
  await app.buildInTerminal();
  await drawn(2);

  await build(1).click();
  await drawn(1);
  await build(2).click({ modifiers: ["Shift"] });
  await panel.getByRole("listitem").filter({ hasText: "src/first.ts content changed" }).waitFor();
  await panel.getByRole("button", { name: "Stop comparing" }).click();

  const selected = panel.locator('[data-lane="modules"][data-node="src/first.ts"] [aria-pressed="true"]');
  await panel.locator('[data-lane="modules"][data-node="src/first.ts"]').click();
  await selected.waitFor();
  const fitted = await viewport();
  await panel.getByRole("button", { name: "Zoom in" }).click();
  await expect.poll(viewport, { timeout: STEP_MS }).not.toBe(fitted);
  const zoomed = await viewport();
  await expect.poll(() => storedTabs(editor.page), { timeout: STEP_MS, interval: 500 }).toContain('"viewport":{');

  // The rig presses Escape before a command, which in the panel would clear the selection.
  await editor.page.locator(".explorer-folders-view .monaco-list-row", { hasText: "src" }).first().click();
  await Promise.all([editor.page.waitForEvent("load"), editor.run("Developer: Reload Window")]);
  await drawn(1);
  await selected.waitFor();
  expect(await viewport()).toBe(zoomed);
});
