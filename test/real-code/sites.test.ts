import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { isJoined } from "../bundler/helpers.ts";
import { compareWithEnhancedResolve } from "../support/enhanced-resolve.ts";
import { Project } from "../support/project.ts";
import { visit } from "../support/site.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";

const pageWith = (body) => `<!doctype html><html><head></head><body>${body}
  <script type="module" src="./main.js"></script></body></html>`;

test.for(["production", "development"])("create-vite's Preact template works in %s, images and all", async (mode) => {
  const project = new Project().uses("preact");
  fs.cpSync(path.join(CHECKOUT, "node_modules/create-vite/template-preact-ts"), project.root, { recursive: true });
  const record = await project.build({ mode });
  expect(record.warnings).toEqual([]);
  expect(isJoined(project, record)).toBe(mode === "development");
  expect(compareWithEnhancedResolve(project, record)).toBeGreaterThan(9);

  const { page, problems, url } = await visit(project.path("dist"));
  await page.getByText("Count is 0").click();
  await page.getByText("Count is 1").waitFor();
  const images = await page.$$eval("img", (all) => Promise.all(all.map((image) => image.decode().then(() => "shown"))));
  expect(images).toEqual(Array(5).fill("shown"));
  await page.waitForFunction(() => document.querySelector("use").getBBox().width > 0);
  expect(await page.$eval("#center", (element) => getComputedStyle(element).display)).toBe("flex");
  const icon = await fetch(new URL(await page.getAttribute("link[rel=icon]", "href"), url));
  expect(await icon.text()).toBe(project.read("public/favicon.svg"));
  expect(problems).toEqual([]);
});

test("bootstrap's sources open a dropdown, placed by its peer dependency", async () => {
  const project = new Project({
    "index.html": pageWith(`<button data-bs-toggle="dropdown">Open</button><p class="dropdown-menu">Inside</p>`),
    "main.js": `import "bootstrap/dist/css/bootstrap.css";
      import { Dropdown } from "bootstrap/js/index.esm.js";
      new Dropdown(document.querySelector("button"));`,
  }).uses("bootstrap");
  const record = await project.build();
  expect(compareWithEnhancedResolve(project, record)).toBeGreaterThan(80);

  const { page, problems } = await visit(project.path("dist"));
  expect(await page.getByText("Inside").isVisible()).toBe(false);
  await page.getByText("Open").click();
  await page.locator("[data-popper-placement]").waitFor();
  expect(problems).toEqual([]);
});

test.for(["production", "development"])(
  "monaco-editor, linked from far away, works in %s, workers and all",
  async (mode) => {
    const project = new Project({
      "index.html": pageWith(`<div id="editor" style="height: 300px"></div>`),
      "main.js": `import * as monaco from "monaco-editor";
      const { editor } = monaco;
      const model = editor.createModel("const count: number = 'one';", "typescript");
      editor.create(document.querySelector("#editor"), { model });
      editor.createModel('{ "a": 1,, }', "json");
      editor.createModel("a { color: }", "css");
      window.complainers = () => [...new Set(editor.getModelMarkers({}).map(({ owner }) => owner))].sort().join();
      window.changedLines = () => new Promise((resolve) => {
        const diff = editor.createDiffEditor(document.body.appendChild(document.createElement("div")));
        diff.onDidUpdateDiff(() => resolve(diff.getLineChanges().map((change) => change.modifiedStartLineNumber)));
        diff.setModel({ original: editor.createModel("a\\nb"), modified: editor.createModel("a\\nc") });
      });`,
    }).uses("monaco-editor");
    const record = await project.build({ mode, options: { sourceMap: false, minify: false } });
    expect(isJoined(project, record)).toBe(mode === "development");
    expect(record.modules.total).toBeGreaterThan(1200);
    if (mode === "production") expect(compareWithEnhancedResolve(project, record)).toBeGreaterThan(5000);
    expect(record.warnings).toEqual([]);
    for (const { file } of record.outputs) expect(file).toMatch(/^dist\/[\w.-]+$/);

    const { page, problems } = await visit(project.path("dist"));
    await page.locator(".view-line", { hasText: "count" }).waitFor();
    await page.waitForFunction(() => window.complainers() === "css,json,typescript");
    expect(await page.evaluate(() => window.changedLines())).toEqual([2]);
    // Monaco falls back on the page's own thread when a worker does not start.
    const workers = page.workers().map((worker) => worker.url());
    expect(workers.length).toBeGreaterThanOrEqual(4);
    expect(problems).toEqual([]);
  },
);
