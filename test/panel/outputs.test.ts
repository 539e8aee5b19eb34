import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { LAZY_SITE } from "../support/downloads.ts";
import { Project } from "../support/project.ts";
import { historySource, openPanel, THEMES } from "./panel-host.ts";

test("Outputs gives each download's chain and the advice, and selects the cause", async () => {
  const project = new Project(LAZY_SITE);
  await project.build();
  project.edit({ "src/price.js": "export const price = (item) => item + 2;" });
  await project.build();
  // The engine's own builds get no advice, so this one is given some.
  const advice = [{ kind: "runtime", outputs: ["<b>main.js"], fix: "Move the runtime." }];
  const history = historySource(project.root);
  const detailed = (id) => {
    const record = history.detailed(id);
    return record.downloads ? { ...record, downloads: { ...record.downloads, advice } } : record;
  };
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const panel = await openPanel(browser, project.root, { source: { ...history, detailed } });
  const view = panel.page.getByRole("region", { name: "Downloads" });
  await panel.click(panel.page.getByRole("tab", { name: "Outputs" }));
  expect(await view.textContent()).toMatch(/downloads 3 files.*Since build 1.*renames <b>main.js. Move the runtime/);
  const colour = await panel.page.locator("[data-cause-item]").getAttribute("data-colour");
  expect(await view.locator('[data-download="cart.js"]').getAttribute("data-colour")).toBe(colour);
  expect(await view.locator('[data-download="cart.js"] strong').textContent()).toBe("cart.js");
  // The 1 is the cause's badge.
  expect((await view.locator(".download-chain").allTextContents()).sort()).toEqual([
    "cart.js ← 1src/price.js",
    "index.html ← main.js ← cart.js ← 1src/price.js",
    "main.js ← cart.js ← 1src/price.js",
  ]);
  await panel.click(view.getByRole("button", { name: "src/price.js" }).first());
  expect(await panel.details.textContent()).toContain("price.js");
  await panel.page.setViewportSize({ width: 640, height: 800 });
  for (const theme of THEMES) {
    await panel.setTheme(theme);
    expect(await panel.accessibilityFaults(), theme).toEqual([]);
  }
  await panel.click(panel.build(1));
  expect(await view.textContent()).toContain("Nothing to compare");
});
