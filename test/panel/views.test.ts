import fs from "node:fs";
import path from "node:path";
import { answerPanelQuery, sentenceText } from "@culprit/engine/model";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { folderWith } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { historySource, openPanel, THEMES } from "./panel-host.ts";
import { SHOP, SHOP_EDITS } from "./shop-app.ts";

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function built(...edits) {
  const project = folderWith();
  for (const edit of edits) {
    project.write(edit);
    await project.json("build");
  }
  return project;
}

const TABS = ["Requests", "Treemap", "Trends"];
const showTab = (panel, name) => panel.click(panel.page.getByRole("tab", { name }));
const request = (panel, id) => panel.page.locator(`.flow [data-request="${id}"]`);
const tile = (panel, name) => panel.page.locator(`[data-tile="${name}"]`);
const focusedLabel = (panel) => panel.page.evaluate(() => document.activeElement.querySelector(".spoken").textContent);
/** The last build alone, after the one that it is explained against. */
const lastBuild = () => built({ ...SHOP, ...Object.assign({}, ...SHOP_EDITS.slice(0, -1)) }, SHOP_EDITS.at(-1));

test("Requests shows which read differed and where early cutoff stopped, for a module or an output", async () => {
  const panel = await openPanel(browser, (await lastBuild()).root);
  const { page } = panel;
  const answer = page.locator(".requests-head [aria-live]");
  const free = await page.locator(".causes").textContent();
  expect(free).toMatch(/cost nothing.*browserslist.*"chrome 70, chrome 120" · same result/i);
  expect(free).not.toContain("touched");
  await showTab(panel, "Requests");
  expect(await answer.textContent()).toMatch(/^src\/(api|ui\/table|pages\/checkout)\.ts was rebuilt in build 2/);

  const pick = async (search) => {
    await page.getByRole("combobox", { name: "Pick a module or output" }).fill(search);
    await panel.settled();
    await panel.press("Enter");
  };
  await pick("API");
  expect(await answer.textContent()).toContain("src/api.ts was rebuilt in build 2 because of option define.__API__");
  const compile = request(panel, "transform src/api.ts");
  expect(await compile.locator(".request-difference").allTextContents()).toEqual([
    expect.stringContaining('option define.__API__ "/v1" → "/v2"'),
  ]);
  expect(await request(panel, "browsers project").textContent()).toContain('"chrome 70" → "chrome 70, chrome 120"');
  // Of the 18 scripts, three were compiled for reasons of their own.
  expect(await request(panel, "target project").textContent()).toContain("stopped here, which spared 15 requests");
  expect(await page.locator('[data-flow="stopped"]').count()).toBe(2);
  expect(await page.locator('[data-flow="changed"]').count()).toBe(2);

  await panel.click(compile.getByRole("button", { name: /reads/ }));
  expect(await compile.locator(".request-reads li").allTextContents()).toEqual(
    expect.arrayContaining(["src/api.ts its content", 'option define.__API__ "/v2"', "option sourceMap true"]),
  );
  await panel.click(compile.getByRole("button", { name: "option define.__API__" }));
  expect(panel.told).toMatchObject([{ type: "open", target: { subject: { path: ["define", "__API__"] } } }]);

  await pick("lib money");
  expect(await answer.textContent()).toContain("src/lib/money.ts was not rebuilt");
  expect(await request(panel, "transform src/lib/money.ts").getAttribute("data-outcome")).toBe("held");
  await pick("main.js");
  expect(await answer.textContent()).toContain("main.js was written in build 2");
  expect(await page.locator('.flow [data-request^="transform"][data-outcome="changed"]').count()).toBe(3);
  await pick("no such thing");
  expect(await page.locator(".requests-choices").textContent()).toContain("No module or output");
});

test("the Treemap is to scale, names each cause, and is walked by keyboard", async () => {
  const project = await lastBuild();
  const panel = await openPanel(browser, project.root);
  const { page } = panel;
  await showTab(panel, "Treemap");
  const { modules } = historySource(project.root).detailed(2).graph;
  const bytes = (name) => modules.find((module) => module.path === name).bytes;
  const area = (name) => tile(panel, name).evaluate((cell) => cell.offsetWidth * cell.offsetHeight);
  const [large, small] = ["src/pages/checkout.ts", "src/pages/home.ts"];
  expect((await area(large)) / (await area(small)) / (bytes(large) / bytes(small))).toBeCloseTo(1, 1);
  expect(await tile(panel, "src/api.ts").locator(".spoken").textContent()).toMatch(/rebuilt: option define.__API__$/);
  expect(await page.locator(".tile[data-colour]:has(.badge)").count()).toBe(3);

  await tile(panel, "src/pages/").getByRole("button").focus();
  await panel.press("Enter");
  const crumbs = page.getByRole("navigation", { name: "Folders" }).getByRole("button");
  expect(await crumbs.allTextContents()).toEqual(["All modules", "src/", "src/pages/"]);
  expect(await page.locator(".tile").count()).toBe(5);
  expect(await focusedLabel(panel)).toContain(large);
  await panel.press("ArrowRight");
  expect(await focusedLabel(panel)).not.toContain(large);
  await panel.press("Home");
  await panel.press("Enter");
  expect(await panel.details.textContent()).toContain(`${large} was rebuilt`);
  await panel.press("Backspace");
  expect(await focusedLabel(panel)).toMatch(/^src\/pages\/, /);

  await panel.click(page.getByRole("button", { name: "Time", exact: true }));
  expect(await page.locator(".treemap-head p").textContent()).toMatch(/^19 modules · .*s to compile/);
  await showTab(panel, "Requests");
  expect(await request(panel, `transform ${large}`).textContent()).toContain("content changed");
});

test("Trends adds up the history, and every view passes axe in each theme and state at 640 px", async () => {
  const project = await built(SHOP, ...SHOP_EDITS);
  const panel = await openPanel(browser, project.root, { width: 640, height: 900 });
  const { page } = panel;
  await showTab(panel, "Trends");
  const figure = (name) => page.locator(`[data-figure="${name}"] dd`).textContent();
  const table = (name) => page.getByRole("region", { name }).textContent();
  expect(await figure("Time building")).toContain("8 builds, 1 failed");
  // 60 compilations in 7 builds of 20 modules that passed.
  expect(await figure("Hit rate")).toMatch(/^57%/);
  expect(await figure("Lost needlessly")).toMatch(/^[1-9].* in 1 build, partly in 1$/);
  expect(await table("Costliest keys")).toMatch(/browserslist.*2 builds · 36 rebuilt · .* needless/);
  expect(await table("Costliest options")).toContain("option define.__API__");
  expect(await table("Costliest files")).toContain("src/pages/cart.ts");
  expect(await table("Blocklisted changes")).toMatch(/option instanceId +changed in 2 builds/);

  await panel.click(page.locator('[data-trend="package.json › browserslist"]'));
  const marked = page.locator('[data-bar]:has([data-part="selected"])');
  expect(await marked.evaluateAll((bars) => bars.map(({ dataset }) => dataset.bar))).toEqual(["2", "7"]);
  await panel.press("Escape");
  await page.locator('[data-bar="8"]').focus();
  await panel.press("ArrowLeft");
  await panel.press("Enter");
  expect(await page.locator(".panel").getAttribute("data-build")).toBe("7");

  const states = [
    [1, "first run"],
    [4, "failed"],
    [3, "Early cutoff"],
    [8, "new result"],
  ];
  for (const [index, [build, said]] of states.entries()) {
    await panel.click(page.locator(`[data-bar="${build}"]`));
    for (const name of TABS) {
      await showTab(panel, name);
      if (name === "Requests") expect(await page.locator(".flow").textContent()).toContain(said);
      for (const theme of build === 8 ? THEMES : [THEMES[index]]) {
        await panel.setTheme(theme);
        expect(await panel.accessibilityFaults(), `${name}, build ${build}, ${theme}`).toEqual([]);
      }
      const overflow = await page
        .locator(`.${name.toLowerCase()}`)
        .evaluate((view) => view.scrollWidth - view.clientWidth);
      expect(overflow).toBe(0);
    }
  }
});

test("markup in a name or a value stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const app = (value) => ({
    "culprit.config.json": { define: { __A__: JSON.stringify(value) } },
    "src/index.ts": 'import "./&lt;b&gt;";',
    "src/&lt;b&gt;.ts": "console.log(__A__);",
  });
  const panel = await openPanel(browser, (await built(app("a"), app(markup))).root);
  for (const [name, text] of [
    ["Requests", markup],
    ["Treemap", "&lt;b&gt;.ts"],
  ]) {
    await showTab(panel, name);
    expect(await panel.page.getByRole("tabpanel").textContent()).toContain(text);
    expect(await panel.page.locator("img").count()).toBe(0);
  }
});

const ask = (source, view, query = {}) => answerPanelQuery(source, { view, build: 2, ...query })[view];
const sourceOf = (record) => ({ records: () => [record], detailed: () => record });

test("answers stay small for a large app and a long history", async () => {
  const project = folderWith({ "src/index.ts": 'export * from "../three/Three.js";' });
  fs.cpSync(path.join(CHECKOUT, "node_modules/three/src"), path.join(project.root, "three"), { recursive: true });
  await project.json("build");
  const real = historySource(project.root).detailed(1);
  const modules = Array.from({ length: 30 }, (_, copy) =>
    real.graph.modules.map((module) => ({ ...module, path: `copy${copy}/${module.path}` })),
  ).flat();
  const source = sourceOf({ ...real, graph: { ...real.graph, modules } });
  const crowded = real.graph.modules.map((module, at) => ({ ...module, path: `${at % 2 ? "a" : "b"}/m${at}.ts` }));
  const flat = sourceOf({ ...real, graph: { ...real.graph, modules: crowded } });
  const [folder] = ask(flat, "treemap", { by: "size", root: "root" }).root.children;
  expect(folder.children, "a crowded folder is sliced only once it is entered").toEqual([]);
  expect(ask(flat, "treemap", { by: "size", root: folder.id }).root.children.length).toBeGreaterThan(1);

  const cells = ({ children }) => children.flatMap((child) => [child, ...cells(child)]);
  const { root } = ask(source, "treemap", { by: "size", root: "root" });
  expect(modules.length).toBeGreaterThan(10_000);
  expect(cells(root).length).toBeLessThanOrEqual(400);
  expect(root.children.reduce((sum, { value }) => sum + value, 0)).toBe(
    modules.reduce((sum, { bytes }) => sum + bytes, 0),
  );

  const barrel = ask(sourceOf(real), "requests", {
    search: "",
    selection: { kind: "module", path: "three/Three.Core.js" },
  });
  expect(barrel.others.more).toBeGreaterThan(100);
  expect(JSON.stringify(barrel).length).toBeLessThan(80_000);

  const records = () => Array.from({ length: 200 }, (_, age) => ({ ...real, id: 200 - age }));
  for (const build of [1, 100, 160, 200]) {
    const { bars } = ask({ records }, "trends", { build });
    expect(bars).toHaveLength(40);
    expect(bars.map((bar) => bar.build)).toContain(build);
  }
});

test("a record with coarse requests, or none, still names its causes and claims no cutoff", async () => {
  const real = historySource((await lastBuild()).root).detailed(2);
  const selection = { kind: "module", path: "src/api.ts" };
  const observed = (requests, reruns) => {
    const modules = real.graph.modules.map((module) => ({
      ...module,
      ms: 0,
      requests: [`build ${module.path}`].slice(0, requests.length),
    }));
    return sourceOf({ ...real, tool: "webpack", graph: { modules, requests }, reruns });
  };
  const define = { label: "option define.__API__", values: { before: '"/v1"', after: '"/v2"' } };

  const id = "build src/api.ts";
  const causes = [real.causes.findIndex(({ kind }) => kind === "option")];
  const coarse = observed(
    [{ id, role: "compile", module: "src/api.ts", reads: [], needs: [] }],
    [{ id, outcome: "same", differed: [], via: [], causes }],
  );
  const [only] = ask(coarse, "requests", { search: "", selection }).flow;
  expect(sentenceText(only.title)).toBe("Compile src/api.ts");
  expect(only.differences.items).toMatchObject([define]);
  expect(only.cutoff).toBe("It ran again and gave the same result.");

  const bare = observed([], []);
  expect(ask(bare, "requests", { search: "", selection })).toMatchObject({ flow: [], causes: { items: [define] } });
  expect(ask(bare, "treemap", { by: "time", root: "gone" })).toMatchObject({ by: "size", measures: ["size"] });
});

test("the causes end with what came from the shared cache", async () => {
  const real = historySource((await lastBuild()).root).detailed(2);
  const shared = { taken: ["src/api.ts", "src/main.ts"], sent: 1 };
  const { page } = await openPanel(browser, "", { source: sourceOf({ ...real, shared }) });
  expect(await page.locator(".causes").textContent()).toContain("Shared cache: 2 modules taken, 1 sent");
});

test("a task runner's record, with no requests, sizes or outputs, fills every view", async () => {
  const needs = { "utils#build": [], "ui#build": ["utils#build"], "web#build": ["ui#build"], "docs#build": [] };
  const modules = Object.entries(needs).map(([name, imports]) => ({
    path: name,
    imports,
    requests: [],
    outputs: [],
    bytes: 0,
    ms: 900,
  }));
  const rebuilt = ["ui#build", "web#build"];
  const change = { change: "changed", costMs: 1800, cameOutSame: 0, verdict: "needed" };
  const record = {
    format: 1,
    id: 2,
    previous: 1,
    tool: "turbo",
    mode: "build",
    startedAt: "2026-01-01T00:00:00Z",
    status: "ok",
    warnings: [],
    durationMs: 1800,
    phases: [],
    modules: { total: modules.length, rebuilt },
    causes: [{ ...change, kind: "file", file: "ui/button.tsx", modules: rebuilt }],
    ignored: [],
    stale: [{ ...change, kind: "env", name: "API_URL", modules: ["docs#build"], costMs: 0 }],
    outputs: [],
    graph: { modules, requests: [] },
    reruns: [],
    snapshot: { files: {}, options: {}, env: {}, tools: {}, packages: {} },
  };
  const panel = await openPanel(browser, "", { source: sourceOf(record) });
  const { page } = panel;
  expect(await page.locator(".lanes > span").allTextContents()).toEqual([
    "Causes",
    "tasks, each before those that need it",
  ]);
  expect(await panel.names("[data-lane=modules][data-state=rebuilt]")).toEqual(rebuilt);
  expect(await page.getByRole("button", { name: "Build", exact: true }).count()).toBe(1);

  const mentionsOfModules = async () =>
    (await page.locator("body").ariaSnapshot()).match(/.*(module|compil|import).*/gi);
  expect(await mentionsOfModules()).toBeNull();

  await showTab(panel, "Requests");
  expect(await page.getByRole("tabpanel").textContent()).toMatch(/ui\/button\.tsx ?content changed/);
  expect(await mentionsOfModules()).toBeNull();
  await showTab(panel, "Trends");
  expect(await page.locator('[data-figure="Hit rate"] dd').textContent()).toMatch(/^50%/);
  await showTab(panel, "Treemap");
  expect(await page.getByRole("button", { name: "Size", exact: true }).isDisabled()).toBe(true);
  expect(await page.locator(".tile").count()).toBe(modules.length);
  expect(await tile(panel, "docs#build").locator(".spoken").textContent()).toBe(
    "docs#build, 900 ms, cached, may be stale",
  );
  await tile(panel, "ui#build").getByRole("button").click();
  await panel.details.getByText("Needed by").waitFor();
  expect(await mentionsOfModules()).toBeNull();
  expect(await panel.accessibilityFaults()).toEqual([]);
});
