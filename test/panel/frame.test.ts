import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { Project } from "../support/project.ts";
import { historySource, openPanel, THEMES } from "./panel-host.ts";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

const DEFINE = "option define.__API__";
const defining = (value) => ({ "culprit.config.json": { define: { __API__: JSON.stringify(value) } } });
const APP = {
  ...defining("/v1"),
  "package.json": { name: "app", version: "1.0.0", browserslist: "chrome 120" },
  "index.html": '<!doctype html><script type="module" src="./src/main.ts"></script>',
  "src/main.ts":
    'import "./theme.css"; import { page } from "./ui/page"; import { note } from "./note"; console.log(page(), note);',
  "src/note.ts": "export const note = 1;",
  "src/theme.css": "a { color: red }",
  "src/ui/page.ts":
    'import { api } from "../api"; import { title } from "./title"; export const page = () => [title(), api];',
  "src/ui/title.ts": 'import { page } from "./page"; export const title = () => page.name;',
  "src/api.ts": "export const api = () => fetch(__API__);",
};

/** Build 2 has one cause; build 3 has that and another. */
async function threeBuilds(options) {
  const project = new Project(APP);
  for (const edit of [{}, defining("/v2"), { ...defining("/v3"), "src/note.ts": "export const note = 2;" }]) {
    project.edit(edit);
    await project.build();
  }
  const panel = await openPanel(browser, project.root, options?.(project));
  const buildAgain = async () => {
    await project.build();
    await panel.post({ type: "historyChanged" });
  };
  const shown = async () => Number(await panel.page.locator(".panel").getAttribute("data-build"));
  const filter = async (label) => {
    await panel.page.getByRole("combobox", { name: "Filter" }).selectOption({ label });
    await panel.settled();
  };
  return { panel, page: panel.page, buildAgain, shown, filter };
}

test("search finds modules and keys, and a filter leaves only what was rebuilt", async () => {
  const { panel, page, filter } = await threeBuilds();
  const box = page.getByRole("combobox", { name: "Find a module or key" });
  const find = async (text) => {
    await box.fill(text);
    await panel.settled();
    return page.locator("#hits li").evaluateAll((all) => all.map(({ title }) => title));
  };
  expect(await find("UI .ts")).toEqual(["src/ui/page.ts", "src/ui/title.ts"]);
  expect(await panel.accessibilityFaults()).toEqual([]);
  await panel.press("ArrowDown");
  await panel.press("Enter");
  expect(await panel.names(":has([aria-pressed=true])")).toEqual(["src/ui/title.ts"]);
  expect(await panel.details.textContent()).toMatch(/In an import cycletitle\.ts.*page\.ts/);

  expect(await find("package browsers")).toEqual(["package.json › browserslist"]);
  await panel.click(page.locator("#hits li"));
  expect(await panel.details.textContent()).toContain("It caused no work in build 3");
  expect(await find("nowhere")).toEqual([]);
  expect(await page.getByRole("status").textContent()).toBe("Nothing in this build matches.");
  await panel.press("Escape");

  await filter("Rebuilt only");
  expect(await panel.names("[data-lane=modules]")).toEqual(["src/api.ts", "src/note.ts"]);
  await filter("Only src/note.ts");
  expect(await panel.names("")).toEqual(["index.html", "main.js", "src/note.ts", "src/note.ts"]);
  await panel.click(panel.build(2));
  await page.getByText("Nothing in build 2 passes this filter.").waitFor();
});

test("a cause reaches its outputs through inlined code and pages, keeps its colour, and shows its change", async () => {
  const { panel, page } = await threeBuilds();
  await panel.click(panel.node("src/theme.css"));
  expect(await panel.names("[data-lane=outputs][data-lit=true]")).toEqual(["main.css"]);
  await panel.click(panel.node("src/note.ts"));
  expect(await panel.names("[data-lane=outputs][data-lit=true]")).toEqual(["main.js"]);
  expect(await panel.details.textContent()).toContain("Inlined or dropped; its importers are inmain.js");

  await panel.click(panel.cause(DEFINE));
  expect(await panel.names("[data-lane=outputs][data-lit=true]")).toEqual(["index.html", "main.js"]);
  const colour = await panel.cause(DEFINE).getAttribute("data-colour");
  expect(await panel.node("index.html", "outputs").getAttribute("data-colour")).toBe(colour);
  await panel.click(page.getByRole("button", { name: "Show what changed" }));
  const subject = { kind: "option", path: ["define", "__API__"], file: "culprit.config.json" };
  expect(panel.told.at(-1)).toEqual({ type: "showChange", target: { kind: "subject", subject }, build: 3 });

  await panel.click(panel.build(2));
  expect(await panel.cause(DEFINE).getAttribute("data-colour")).toBe(colour);
});

test("the strip follows new builds unless one is pinned, and compares two by mouse or keyboard", async () => {
  const { panel, page, buildAgain, shown } = await threeBuilds(() => ({ width: 640 }));
  const comparison = page.getByRole("region", { name: "Comparison" });
  await buildAgain();
  expect(await shown()).toBe(4);
  await panel.click(panel.build(1));
  await buildAgain();
  expect(await shown()).toBe(1);

  await panel.click(panel.build(3), { modifiers: ["Shift"] });
  expect(await comparison.getByRole("heading", { level: 2 }).textContent()).toMatch(/^Build 1 → build 3: 2 inputs and/);
  expect(await comparison.getByRole("listitem").allTextContents()).toEqual(
    expect.arrayContaining([
      `${DEFINE} "/v1" → "/v3"`,
      "src/note.ts content changed",
      expect.stringMatching(/^main\.js /),
    ]),
  );
  for (const theme of THEMES) {
    await panel.setTheme(theme);
    expect(await panel.accessibilityFaults(), theme).toEqual([]);
  }
  await panel.press("Escape");
  expect(await comparison.count()).toBe(0);

  await panel.press("End");
  await panel.press("ArrowLeft");
  await panel.press("Shift+ArrowLeft");
  expect(await comparison.textContent()).toContain("Build 3 → build 4: No recorded difference");
  await panel.press("End");
  await buildAgain();
  expect(await shown()).toBe(6);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(640);
});

test("the build, tab, selection, folding, filter and viewport outlive the page", async () => {
  const { panel, page, shown, filter } = await threeBuilds();
  await panel.click(panel.build(1));
  await filter("Rebuilt only");
  await panel.node("src/ui/page.ts").locator(".face").focus();
  await panel.press("-");
  await panel.click(panel.node("src/api.ts"));
  const fitted = await panel.node("src/api.ts").boundingBox();
  await panel.press("Shift+ArrowUp");
  expect((await panel.node("src/api.ts").boundingBox()).y).toBeCloseTo(fitted.y + 60);
  await panel.click(page.getByRole("button", { name: "Zoom in" }));
  const place = await panel.node("src/api.ts").boundingBox();
  await page.getByRole("tab", { name: "Graph" }).focus();
  await panel.press("End");

  await panel.reload();
  expect(await shown()).toBe(1);
  expect(await page.getByRole("tab").last().getAttribute("aria-selected")).toBe("true");
  await panel.click(page.getByRole("tab", { name: "Graph" }));
  expect(await page.getByRole("combobox", { name: "Filter" }).inputValue()).toBe("rebuilt");
  expect(await panel.names("[data-kind=folder]")).toEqual(["src/ui/"]);
  expect(await panel.names(":has([aria-pressed=true])")).toEqual(["src/api.ts"]);
  expect(await panel.node("src/api.ts").boundingBox()).toEqual(place);
});

test("an observed tool's stale risks, advice and inferences are shown", async () => {
  const { panel, page } = await threeBuilds(({ root }) => {
    const record = historySource(root).detailed(2);
    const [cause] = record.causes;
    const risk = { ...cause, kind: "key", file: ".babelrc", path: ["presets"], modules: ["src/note.ts"] };
    const observed = {
      ...record,
      tool: "webpack",
      causes: [{ ...cause, fix: "Keep it out of cache.version." }],
      stale: [{ ...risk, inferred: true, fix: "Add .babelrc to buildDependencies." }],
    };
    return { source: { records: () => [observed], detailed: () => observed } };
  });
  expect(await panel.cause(DEFINE).textContent()).toContain("Fix: Keep it out of cache.version.");
  expect(await panel.node("src/note.ts").textContent()).toContain("may be stale");
  const risk = page.locator(".cause[data-stale]");
  expect(await risk.textContent()).toMatch(/webpack reused 1 module.*inferred.*Fix: Add \.babelrc/);
  await panel.click(risk);
  expect(await panel.names("[data-lit=true]")).toEqual(["src/note.ts"]);
  expect(await panel.details.textContent()).toMatch(/stale risk.*Reusednote\.ts/);
  expect(await panel.accessibilityFaults()).toEqual([]);
});
