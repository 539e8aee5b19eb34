import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { answerPanelQuery, isPanelToHost } from "@culprit/engine/model";
import { expect, onTestFinished } from "vitest";
import { CHECKOUT } from "../support/workspace-folder.ts";
import themes from "./themes.json" with { type: "json" };

const ORIGIN = "http://localhost";

/** The variables that the panel uses, with the values that VS Code 1.114 gives them in its four default themes. */
export const THEMES = Object.keys(themes);

const PAGE = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; script-src 'nonce-panel'" />
    <title>Culprit</title>
    <link rel="stylesheet" href="/panel.css" />
  </head>
  <body><div id="root"></div><script nonce="panel" src="/panel.js"></script></body>
</html>`;

export function historySource(root) {
  const history = new History(root);
  return { records: () => [...history.newestFirst()], detailed: (id) => history.readDetailed(id) };
}

/** The built panel in a page that plays the editor's part, showing the history of the project in `root`, or else `source`. */
export async function openPanel(browser, root, { width = 1400, height = 800, theme = "dark", source } = {}) {
  const page = await browser.newPage({ viewport: { width, height } });
  // The limit only catches a hang.
  page.setDefaultTimeout(120_000);
  const panel = new Panel(page);
  onTestFinished(async () => {
    await page.close();
    expect(panel.faults).toEqual([]);
  });
  page.on("pageerror", (error) => panel.faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && panel.faults.push(message.text()));

  await page.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    if (pathname === "/") return route.fulfill({ contentType: "text/html", body: PAGE });
    return route.fulfill({ path: path.join(CHECKOUT, "dist", path.basename(pathname)) });
  });
  await page.exposeFunction("toHost", (message) => {
    if (!isPanelToHost(message)) return void panel.faults.push(`Bad message: ${JSON.stringify(message)}`);
    if (message.type !== "query") return void panel.told.push(message);
    try {
      const answer = answerPanelQuery(source ?? historySource(root), message.query);
      panel.answers.push(answer);
      return { type: "answer", id: message.id, answer };
    } catch (error) {
      return { type: "error", id: message.id, message: error.message };
    }
  });
  await page.addInitScript(() => {
    const postMessage = async (message) => window.postMessage(await window.toHost(JSON.parse(JSON.stringify(message))));
    window.acquireVsCodeApi = () => ({
      postMessage,
      getState: () => JSON.parse(sessionStorage.getItem("state")) ?? undefined,
      setState: (state) => sessionStorage.setItem("state", JSON.stringify(state)),
    });
  });
  await page.goto(ORIGIN);
  await panel.setTheme(theme);
  await panel.settled();
  return panel;
}

class Panel {
  /** Every message but the queries. */
  told = [];
  answers = [];
  /** Errors, breaches of the content security policy and malformed messages. Any of them fails the test. */
  faults = [];

  constructor(page) {
    this.page = page;
    this.headline = page.getByRole("heading", { level: 1 });
    this.details = page.getByRole("complementary", { name: "Details" });
  }

  cause(title) {
    return this.page.locator(`[data-cause-item=${JSON.stringify(title)}]`);
  }

  node(name, lane = "modules") {
    return this.page.locator(`[data-lane=${lane}][data-node=${JSON.stringify(name)}]`);
  }

  /** The names of the graph's nodes that match a selector, sorted. */
  async names(selector) {
    const nodes = this.page.locator(`[data-node]${selector}`);
    return (await nodes.evaluateAll((all) => all.map((node) => node.dataset.node))).sort();
  }

  /** A build in the strip. */
  build(id) {
    return this.page.getByRole("option", { name: `Build ${id},` });
  }

  async reload() {
    await this.page.reload();
    await this.setTheme("dark");
    await this.settled();
  }

  async click(locator, options) {
    await locator.click(options);
    await this.settled();
  }

  async press(key) {
    await this.page.keyboard.press(key);
    await this.settled();
  }

  /** Resolves once the panel has received the message and drawn what follows from it. */
  async post(message) {
    await this.page.evaluate(
      (data) =>
        new Promise((resolve) => {
          addEventListener("message", () => resolve(), { once: true });
          postMessage(data);
        }),
      message,
    );
    await this.settled();
  }

  async settled() {
    await this.page.waitForFunction(() => !document.querySelector("[aria-busy=true], .canvas:empty"));
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  /** As the editor does it: variables on the root element, and a class on the body. */
  setTheme(theme) {
    return this.page.evaluate(
      ([name, variables]) => {
        document.documentElement.style.cssText = "";
        for (const entry of Object.entries(variables)) document.documentElement.style.setProperty(...entry);
        document.body.className = `vscode-${name}${name === "high-contrast-light" ? " vscode-high-contrast" : ""}`;
      },
      [theme, themes[theme]],
    );
  }

  /** What axe finds that is serious or worse. */
  async accessibilityFaults() {
    await this.page.evaluate(fs.readFileSync(path.join(CHECKOUT, "node_modules/axe-core/axe.min.js"), "utf8"));
    const { violations } = await this.page.evaluate(() => window.axe.run({ preload: false }));
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} ${target}: ${failureSummary}`));
  }
}
