import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { WorkspaceFolder } from "../support/workspace-folder.ts";
import { prepareEditor } from "./rig/code-server.ts";
import smallAppFiles from "./rig/small-app.json";
import { EDITOR_TEST_MS, persistently, STEP_MS, Workbench } from "./rig/workbench.ts";

beforeAll(prepareEditor, EDITOR_TEST_MS);

/** Two apps with no config of ours, and nothing of ours at the root. */
function monorepo() {
  const { "culprit.config.json": _config, ...app } = smallAppFiles;
  const files = ["admin", "web"].flatMap((name) =>
    Object.entries(app).map(([file, content]) => [`apps/${name}/${file}`, content]),
  );
  return new WorkspaceFolder({ "package.json": { private: true }, ...Object.fromEntries(files) }, "shop");
}

test(
  "an unused workspace, terminal builds, the sidebar, a reload and watching",
  { timeout: EDITOR_TEST_MS },
  async () => {
    const shop = monorepo();
    let extension;
    const editor = await Workbench.open(shop, { query: async (server) => (({ extension } = server), {}) });
    const { page } = editor;
    const row = (text) =>
      page.locator('[id="workbench.view.extension.culprit"] .monaco-list-row', { hasText: text }).first();
    const showSidebar = () => page.locator('.activitybar [aria-label^="Culprit"]').first().click();
    const hasServer = () =>
      execFileSync("ps", ["-Awwo", "args"], { encoding: "utf8" }).includes(`${extension}/dist/server.js`);
    const activations = () => {
      const logs = path.join(extension, "../../data/logs");
      const files = fs.readdirSync(logs, { recursive: true }).filter((name) => name.endsWith("remoteexthost.log"));
      return files.map((name) => fs.readFileSync(path.join(logs, name), "utf8")).join("");
    };

    // The editor sends this event once every `workspaceContains` has been decided.
    await vi.waitFor(() => expect(activations()).toContain("onStartupFinished"), { timeout: STEP_MS });
    expect(activations()).not.toContain("_doActivateExtension culprit.culprit");

    await showSidebar();
    // For its first seconds the editor knows no extension's tour, and opens its own instead.
    await persistently(async (timeout) => {
      await page.getByText("Take the tour").click();
      await page.getByText("The first build is the baseline").waitFor({ timeout });
    });
    await page.getByText("Change a key, and build again").click();
    await page.frameLocator("iframe.webview.ready").frameLocator("#active-frame").getByText("155 modules").waitFor();
    await vi.waitFor(() => expect(activations()).toContain("_doActivateExtension culprit.culprit"), {
      timeout: STEP_MS,
    });
    expect(hasServer()).toBe(false);
    await editor.run("View: Close All Editors");

    await shop.buildInTerminal("apps/web");
    await row("Built 3 modules").waitFor();
    expect(hasServer()).toBe(true);
    await shop.buildInTerminal("apps/admin");
    shop.replace("apps/web/package.json", "chrome 120", "chrome 70");
    shop.replace("apps/web/package.json", "1.0.0", "1.0.1");
    await shop.buildInTerminal("apps/web");
    await row("shop/apps/admin").waitFor();
    await row("No effect").waitFor();
    await row("browserslist").locator(".monaco-tl-twistie").click();
    await row("first.ts").click();
    await page.locator(".tab", { hasText: "first.ts" }).waitFor();
    await page.locator(".view-line", { hasText: "export" }).waitFor();
    await editor.picture("sidebar", 900, 360);
    await row("browserslist").hover();
    await row("browserslist").locator('.codicon-diff[aria-label="Show What Changed"]').waitFor();
    await row("browserslist").getByRole("button", { name: "Show Graph" }).click();
    const drawn = editor.panel.getByText("Rebuilt 3 of 3 modules").first();
    await drawn.waitFor();

    await editor.reload();
    await drawn.waitFor();
    await editor.buildShown(2);

    await row("shop/apps/web").hover();
    await row("shop/apps/web").getByRole("button", { name: "Start or Stop Watching" }).click();
    await editor.buildShown(3);
    const watching = page.locator(".statusbar-item", { hasText: "Watching shop/apps/web" });
    await watching.click();
    await watching.waitFor({ state: "hidden" });

    // With neither sidebar nor panel to wake it, the extension must find the apps' histories by itself.
    if (!(await prepareEditor()).hasPrograms) return;
    await editor.run("View: Close All Editors");
    await editor.run("View: Show Explorer");
    await page.locator(".explorer-folders-view").waitFor();
    await editor.reload();
    await editor.buildShown(3);
    expect(activations()).toMatch(/culprit\.culprit.*workspaceContains/);
  },
);
