import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { SHOP, SHOP_EDITS } from "../panel/shop-app.ts";
import { WorkspaceFolder } from "../support/workspace-folder.ts";
import { prepareEditor } from "./rig/code-server.ts";
import { EDITOR_TEST_MS, Workbench } from "./rig/workbench.ts";

/** Set by `npm run screenshots`. */
const pictures = process.env.CULPRIT_SCREENSHOTS;

beforeAll(prepareEditor, EDITOR_TEST_MS);

/** The shop with lazy pages, and then an edit to what two of them share. */
const LAZY_EDITS = [
  {
    "src/main.ts": `import "./theme.css";
      import * as router from "./lib/router";
      console.log(router, import("./pages/cart"), import("./pages/checkout"), import("./pages/home"));`,
    "src/pages/cart.ts": `export * from "../lib/money";\n${SHOP["src/pages/cart.ts"]}`,
    "src/pages/checkout.ts": `export * from "../lib/money";\n${SHOP["src/pages/checkout.ts"]}`,
  },
  { "src/lib/money.ts": SHOP["src/lib/money.ts"].replace("label", "price") },
];

test(
  "the Requests, Treemap, Trends and Outputs of builds made in a terminal",
  { timeout: EDITOR_TEST_MS },
  async () => {
    const app = new WorkspaceFolder({}, "shop");
    const buildEach = async (edits) => {
      for (const edit of edits) {
        for (const [file, content] of Object.entries(edit)) app.write(file, content);
        await app.buildInTerminal();
      }
    };
    await buildEach([SHOP, ...SHOP_EDITS]);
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

    await buildEach(LAZY_EDITS);
    await panel.locator('.panel[data-build="10"]').waitFor();
    await panel.getByRole("tab", { name: "Outputs" }).click();
    await panel.locator('[data-download="index.html"]', { hasText: "src/lib/money.ts" }).waitFor();
    await page.keyboard.press("Escape");
    await keep("outputs");

    expect(editor.browserErrors.filter((message) => message.includes("Content Security Policy"))).toEqual([]);
  },
);
