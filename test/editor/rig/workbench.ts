import path from "node:path";
import { errors } from "playwright-core";
import { onTestFinished } from "vitest";
import { launchBrowser } from "../../support/browser.ts";
import { CHECKOUT, positionOf } from "../../support/workspace-folder.ts";
import { startCodeServer } from "./code-server.ts";

/** The limits only catch a hang, and leave room for a machine under heavy load. */
export const EDITOR_TEST_MS = 600_000;
export const STEP_MS = Number(process.env.CULPRIT_STEP_MS ?? 180_000);

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.editor.enablePreview": false,
  "workbench.reduceMotion": "on",
  "workbench.tips.enabled": false,
  "chat.disableAIFeatures": true,
  "files.autoSave": "off",
  "git.enabled": false,
  // It would announce the ports of tests that run beside this one.
  "remote.autoForwardPorts": false,
  "breadcrumbs.enabled": false,
  "editor.minimap.enabled": false,
  "editor.hover.above": false,
  "debug.javascript.codelens.npmScripts": "never",
  // What a test types is what the file gets.
  "editor.autoClosingQuotes": "never",
  "editor.autoClosingBrackets": "never",
  "editor.autoSurround": "never",
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.occurrencesHighlight": "off",
  // Nothing asks the network.
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "json.validate.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "typescript.disableAutomaticTypeAcquisition": true,
};

/** Tries again with twice the patience: the workbench drops keys that come while it starts or moves the focus. */
export async function persistently(attempt) {
  for (let patience = 2000; ; patience *= 2) {
    try {
      return await attempt(patience);
    } catch (error) {
      if (error.name !== "TimeoutError" || patience > STEP_MS / 2) throw error;
    }
  }
}

/** In one step with no time limit, so that trying again can never click twice. */
async function clickIfShown(locator) {
  const wasShown = await locator.evaluateAll(([element]) => {
    const isShown = element?.checkVisibility();
    if (isShown) element.click();
    return isShown;
  });
  if (!wasShown) throw new errors.TimeoutError("Its list closed before the click.");
}

/** A real VS Code in a browser, with the packaged extension, as a user sees it. It closes with the test. */
export class Workbench {
  /** `query` gives further URL parameters; the other options are those of `startCodeServer`. */
  static async open(
    folder,
    {
      settings = {},
      query = async (_server) => ({}),
      deviceScaleFactor = process.env.CULPRIT_SCREENSHOTS ? 2 : 1,
      ...options
    } = {},
  ) {
    const server = await startCodeServer({ ...options, settings: { ...SETTINGS, ...settings } });
    const browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 1600, height: 720 }, deviceScaleFactor });
    // On a busy machine, headless Chromium stops calling idle callbacks for good. Without them the editor uses timers.
    await page.addInitScript(() => delete globalThis.requestIdleCallback);
    const workbench = new Workbench(page, folder);
    onTestFinished(async ({ task }) => {
      if (task.result?.state === "fail") {
        const picture = path.join(CHECKOUT, ".cache/failures", `${task.name.replace(/\W+/g, "-")}.png`);
        await page.screenshot({ path: picture, timeout: 30_000 }).catch(() => {});
        console.error([`The editor's last picture: ${picture}`, server.log(), ...workbench.browserErrors].join("\n"));
      }
      await browser.close();
    });
    await page.goto(`${server.origin}?${new URLSearchParams({ folder: folder.root, ...(await query(server)) })}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return workbench;
  }

  browserErrors = [];

  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.status = page.locator('.statusbar-item[id$="culprit.status"]');
    this.problems = page.locator(".markers-panel .monaco-list-row");
    this.panel = page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    page.setDefaultTimeout(STEP_MS);
    page.on("console", (message) => message.type() === "error" && this.browserErrors.push(message.text()));
  }

  /** Waits for a notification, and presses its button if one is named. In the list, since a toast goes away by itself. */
  async notified(text, button) {
    const list = this.page.locator(".notifications-center.visible");
    const row = list.locator(".monaco-list-row", { hasText: text });
    await persistently(async (timeout) => {
      if (!(await list.isVisible())) await this.page.locator('[id="status.notifications"]').click({ timeout });
      const target = button ? row.getByRole("button", { name: button }) : row;
      await target.waitFor({ timeout });
      // The list closes when a notification replaces its twin.
      if (button) await clickIfShown(target);
    });
  }

  /** A row of the open quick pick. */
  choice(text) {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first();
  }

  /** Runs a command from the palette. */
  async run(title) {
    await this.#pickInQuickInput(`>${title}`, title);
  }

  /** By the command, which first saves the window's state. The browser's own reload may lose the latest of it. */
  async reload() {
    await Promise.all([this.page.waitForEvent("load"), this.run("Developer: Reload Window")]);
  }

  /** Keeps the window's top left corner for the docs, under `npm run screenshots`. */
  async picture(name, width, height) {
    const folder = process.env.CULPRIT_SCREENSHOTS;
    const clip = { x: 0, y: 0, width, height };
    if (folder) await this.page.screenshot({ path: path.join(folder, `${name}.png`), clip });
  }

  /** Trusts the folder in the open Workspace Trust editor. */
  async grantTrust() {
    const trustEditor = this.page.locator(".workspace-trust-editor");
    await trustEditor
      .getByRole("button", { name: /^Trust/ })
      .first()
      .click();
    await trustEditor.getByText("You trust this folder").waitFor();
    // Newer versions of VS Code show that editor as a modal.
    const modal = this.page.locator(".monaco-modal-editor-block");
    if (await modal.isVisible()) await modal.locator(".modal-editor-header .codicon-close").click();
    await modal.waitFor({ state: "hidden" });
  }

  /** Runs "Culprit: Build", waits for the build of that number, and gives the status bar's text. */
  async build(id) {
    await this.run("Culprit: Build");
    return this.buildShown(id);
  }

  async buildShown(id) {
    await this.status.and(this.page.locator(`[aria-label*="build ${id} of"]`)).waitFor();
    return (await this.status.innerText()).trim();
  }

  /** Opens a file in the first editor group, with the cursor where `part` starts. */
  async goTo(file, part) {
    const { line, character } = positionOf(this.folder.read(file), part);
    if ((await this.page.locator(".editor-group-container").count()) > 1) {
      await this.run("View: Focus First Editor Group");
    }
    // By its whole path, the file is found without a search program.
    await this.#pickInQuickInput(`${this.folder.path(file)}:${line + 1}:${character + 1}`, path.basename(file));
    await this.cursorIsAt(file, `Ln ${line + 1}, Col ${character + 1}`);
  }

  /** `place` is as the status bar words it: `Ln 2, Col 3`. */
  async cursorIsAt(file, place) {
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
    await this.page.locator('[id="status.editor.selection"]', { hasText: place }).waitFor();
  }

  /** Types over a part of a saved file, and leaves it unsaved. */
  async edit(file, before, after) {
    await this.goTo(file, before);
    for (const _character of before) await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(after);
    await this.page.locator(".tab.dirty", { hasText: path.basename(file) }).waitFor();
  }

  /** Shows the hover where `part` starts, once it holds `expected`. Other extensions add to the same hover. */
  async hover(file, part, expected) {
    const hover = this.page.locator(".monaco-hover:visible .hover-row", { hasText: expected });
    await persistently(async (timeout) => {
      await this.goTo(file, part);
      await this.page.keyboard.press("ControlOrMeta+K");
      await this.page.keyboard.press("ControlOrMeta+I");
      await hover.waitFor({ timeout });
    });
    return hover;
  }

  /** Waits for a forecast beside a key. */
  async forecast(pattern) {
    await this.page.waitForFunction(
      (source) =>
        [...document.querySelectorAll(".view-line span")].some((span) =>
          new RegExp(source).test(getComputedStyle(span, "::after").content),
        ),
      pattern.source,
    );
  }

  /** Hides the side bar, and gives the panel what the first editor group does not need of the window. */
  async widenPanel(editorWidth = 600) {
    await this.run("View: Toggle Primary Side Bar Visibility");
    await this.page.locator(".explorer-folders-view").waitFor({ state: "hidden" });
    const { x, y, width, height } = await this.page.locator(".editor-group-container").first().boundingBox();
    await this.page.mouse.move(x + width, y + height / 2);
    await this.page.mouse.down();
    await this.page.mouse.move(x + editorWidth, y + height / 2, { steps: 3 });
    await this.page.mouse.up();
    await this.page.mouse.move(x, y + height / 2);
  }

  /** The list is made when it opens, so it is opened again until it has the row. */
  #pickInQuickInput(text, row) {
    return persistently(async (timeout) => {
      await this.page.keyboard.press("Escape");
      await this.page.locator(".command-center-center").click({ timeout });
      // Away from the title bar, where a resting pointer raises a tooltip.
      await this.page.mouse.move(20, 450);
      await this.page.locator(".quick-input-box input").fill(text, { timeout });
      await this.choice(row).waitFor({ timeout });
      await clickIfShown(this.choice(row));
    });
  }
}
