import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { folderWith } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { openPanel, THEMES } from "./panel-host.ts";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

const manifest = (more = {}) => ({
  name: "app",
  version: "1.0.0",
  source: "src/main.ts",
  browserslist: "chrome 120",
  ...more,
});
const defining = (value) => ({ define: { __API__: JSON.stringify(value) } });
const APP = {
  "package.json": manifest(),
  "culprit.config.json": defining("/v1"),
  "src/main.ts": 'import { page } from "./ui/page"; import { note } from "./note"; console.log(page?.length, note);',
  "src/note.ts": "export const note = 1;",
  "src/ui/page.ts": 'import { api } from "../api"; import { title } from "./title"; export const page = [title, api];',
  "src/ui/title.ts": 'export const title = "Tea";',
  "src/api.ts": "export const api = () => fetch(__API__);",
};
const DEFINE = "option define.__API__";

/** A project that was built, and built again after each set of edits. */
async function built(files, ...edits) {
  const project = folderWith();
  for (const edit of [files, ...edits]) {
    project.write(edit);
    await project.json("build");
  }
  return project;
}

const threeChanges = () =>
  built(APP, {
    "package.json": manifest({ version: "1.0.1" }),
    "culprit.config.json": defining("/v2"),
    "src/note.ts": "export const note = 2;",
  });

test("it follows a project from no build to a first, an idle and a failed one", async () => {
  const project = folderWith(APP);
  const panel = await openPanel(browser, project.root);
  const build = async (edit) => {
    project.write(edit);
    await project.json("build");
    await panel.post({ type: "historyChanged" });
    return panel.headline.textContent();
  };
  expect(await panel.headline.textContent()).toBe("No builds yet");
  await panel.click(panel.page.getByRole("button", { name: "Build" }));
  expect(panel.told).toEqual([{ type: "build" }]);

  expect(await build({})).toMatch(/^Built 5 modules/);
  const place = await panel.node("src/api.ts").boundingBox();

  expect(await build({ "package.json": manifest({ version: "2.0.0" }) })).toMatch(
    /^Nothing to rebuild.*version changed/,
  );
  expect(await panel.page.locator("[data-ignored]").textContent()).toContain('"1.0.0" → "2.0.0" · nothing reads it');
  expect(await panel.names(":not([data-state=cached])")).toEqual([]);
  expect(await panel.node("src/api.ts").boundingBox()).toEqual(place);

  expect(await build({ "src/api.ts": "export const api = ;" })).toMatch(/^Build failed/);
  expect(await panel.node("src/api.ts").textContent()).toContain("failed");
  await panel.click(panel.page.getByRole("button", { name: "src/api.ts:1:20" }));
  expect(panel.told.at(-1)).toEqual({
    type: "open",
    target: { kind: "module", path: "src/api.ts" },
    position: { line: 1, column: 20 },
  });
  expect(await panel.accessibilityFaults()).toEqual([]);
});

test("a cause lights what it rebuilt and opens its key; a module lights its chain", async () => {
  const panel = await openPanel(browser, (await threeChanges()).root);
  expect(await panel.cause(DEFINE).textContent()).toContain('"/v1" → "/v2" 1 module');
  expect(await panel.names(`[data-lane=modules][data-cause="${DEFINE}"]`)).toEqual(["src/api.ts"]);
  const colourOf = (node) => node.locator(".face").evaluate((face) => getComputedStyle(face).borderColor);
  expect(await colourOf(panel.node("src/api.ts"))).toBe(await colourOf(panel.node(DEFINE, "causes")));
  expect(await colourOf(panel.node("src/api.ts"))).not.toBe(await colourOf(panel.node("src/note.ts")));

  await panel.click(panel.cause(DEFINE));
  expect(await panel.names("[data-lit=true]")).toEqual(["main.js", DEFINE, "src/api.ts"]);
  const subject = { kind: "option", path: ["define", "__API__"], file: "culprit.config.json" };
  expect(panel.told).toEqual([{ type: "open", target: { kind: "subject", subject } }]);
  expect(await panel.details.textContent()).toContain('− "/v1"+ "/v2"');

  await panel.click(panel.node("src/api.ts"));
  expect(await panel.names("[data-lit=true]")).toEqual([
    "main.js",
    DEFINE,
    "src/api.ts",
    "src/main.ts",
    "src/ui/page.ts",
  ]);
  expect(await panel.details.textContent()).toContain(`was rebuilt in build 2 because of ${DEFINE}`);
  await panel.press("Escape");
  expect(await panel.names("[data-lit]")).toEqual([]);

  await panel.post({ type: "reveal", target: { kind: "module", path: "src/note.ts" }, build: 1 });
  expect(await panel.details.textContent()).toContain("in build 1");
});

test("the keyboard moves, selects and folds; the mouse zooms, pans and fits", async () => {
  const panel = await openPanel(browser, (await threeChanges()).root);
  const { page } = panel;
  const focused = () => panel.names(":focus-within");
  await panel.node("src/ui/page.ts").locator(".face").focus();
  await panel.press("-");
  expect(await focused()).toEqual(["src/ui/"]);
  await panel.press("+");
  expect(await focused()).toEqual(["src/ui/page.ts"]);
  await panel.press("ArrowRight");
  await panel.press("Enter");
  expect(await panel.names(":has([aria-pressed=true])")).toEqual(["src/main.ts"]);

  const box = () => panel.node("src/api.ts").boundingBox();
  const fitted = await box();
  await panel.click(page.getByRole("button", { name: "Zoom in" }));
  const zoomed = await box();
  expect(zoomed.width).toBeCloseTo(fitted.width * 1.25, 1);
  await page.mouse.move(700, 700);
  await page.mouse.down();
  await page.mouse.move(740, 700);
  await page.mouse.up();
  await panel.settled();
  expect((await box()).x).toBeCloseTo(zoomed.x + 40, 1);
  await panel.click(page.getByRole("button", { name: "Fit to view" }));
  expect(await box()).toEqual(fitted);
});

test("it is accessible in each theme, and fits beside an editor", async () => {
  const panel = await openPanel(browser, (await threeChanges()).root, { width: 640 });
  await panel.click(panel.cause(DEFINE));
  for (const theme of THEMES) {
    await panel.setTheme(theme);
    expect(await panel.accessibilityFaults(), theme).toEqual([]);
  }
  const edges = await panel.page
    .locator("[data-node], .cause")
    .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
  expect(Math.max(...edges)).toBeLessThanOrEqual(640);
});

test("markup stays text, malformed messages are dropped, and damaged details are reported", async () => {
  const markup = "<img src=x><a href=command:quit>";
  const project = await built(APP, { "culprit.config.json": defining(markup) });
  const panel = await openPanel(browser, project.root);
  await panel.click(panel.cause(DEFINE));
  expect(await panel.details.textContent()).toContain(markup);
  expect(await panel.page.locator("img, a").count()).toBe(0);

  for (const message of [null, "reveal", { type: "reveal", target: { kind: "module" } }]) await panel.post(message);
  expect(await panel.cause(DEFINE).getAttribute("aria-pressed")).toBe("true");

  fs.rmSync(path.join(project.root, ".culprit/history/objects"), { recursive: true });
  await panel.post({ type: "historyChanged" });
  expect(await panel.page.getByRole("alert").textContent()).toContain("The details of build 2");
  expect(await panel.headline.first().textContent()).toContain("because define.__API__ changed");
});

test("three's sources are a few dozen nodes, which open down to single files", async () => {
  const project = folderWith({ ...APP, "src/note.ts": 'export * as note from "three/src/Three.js";' });
  for (const part of ["package.json", "src"]) {
    const inside = path.join("node_modules/three", part);
    fs.cpSync(path.join(CHECKOUT, inside), path.join(project.root, inside), { recursive: true });
  }
  await project.json("build");
  project.write({ "package.json": manifest({ browserslist: "chrome 70" }) });
  const record = await project.json("build");
  const panel = await openPanel(browser, project.root);

  expect(record.modules.total).toBeGreaterThan(300);
  expect(await panel.headline.textContent()).toContain("because browserslist changed in package.json");
  expect(await panel.cause("package.json › browserslist").textContent()).toContain('"chrome 120" → "chrome 70"');
  expect((await panel.names("")).length).toBeLessThan(36);
  expect(await panel.page.locator("[data-edge=import]").count()).toBeLessThan(48);
  expect(await panel.names("[data-lane=modules][data-state=needless]")).toContain("src/ui/title.ts");
  expect(JSON.stringify(panel.answers).length).toBeLessThan(30_000);

  await panel.page.setViewportSize({ width: 900, height: 800 });
  await panel.settled();
  const cut = await panel.page
    .locator("[data-kind=folder] .label")
    .evaluateAll((all) =>
      all.filter((label) => label.scrollWidth > label.clientWidth).map((label) => label.textContent),
    );
  expect(cut).toEqual([]);
  await panel.page.setViewportSize({ width: 1400, height: 800 });
  await panel.settled();

  const cameras = "node_modules/three/src/cameras/";
  await panel.click(panel.page.getByRole("button", { name: `Expand ${cameras}` }));
  await panel.node(`${cameras}Camera.js`).dblclick();
  await expect
    .poll(() => panel.told, { timeout: 60_000 })
    .toEqual([{ type: "open", target: { kind: "module", path: `${cameras}Camera.js` } }]);
});
