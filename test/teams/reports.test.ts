import path from "node:path";
import { pathToFileURL } from "node:url";
import MarkdownIt from "markdown-it";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { folderWith } from "../support/command-line.ts";

const MARKUP = "</script><!--<img src=x> `` **b** [l](x) @team #1 www.example.com\n# h";
const FILE = "src/<b>*a*.js";

/** Two builds that differ in a key and a file, whose names and values are markup. */
async function twoBuilds() {
  const manifest = (value) => ({ "package.json": { [MARKUP]: 1, note: value, config: { [MARKUP]: value } } });
  const app = folderWith({
    ...manifest("plain"),
    "src/index.js": `import "./${path.basename(FILE)}"; import { note } from "../package.json"; console.log(note);`,
    [FILE]: "console.log(1);\n",
  });
  await app.json("build");
  app.write({ ...manifest(MARKUP), [FILE]: "console.log(1);\r\n" });
  await app.json("build");
  return app;
}

test("in Markdown, users' text is only ever code", async () => {
  const app = await twoBuilds();
  const record = await app.json("export");
  const causes = record.causes.map((cause) => ({ ...cause, fix: MARKUP }));
  const warnings = [{ file: MARKUP, message: MARKUP }];
  app.write({ "@sent #1.json": { ...record, mode: MARKUP, git: { branch: MARKUP }, causes, stale: causes, warnings } });
  for (const command of [["export"], ["compare", "1"]]) {
    const { stdout } = await app.culprit([...command, "@sent #1.json", "--format", "markdown"]);
    const html = new MarkdownIt({ html: true, linkify: true }).render(stdout);
    const tags = new Set(html.match(/(?<=<)[^\s/>]+/g));
    for (const own of ["h3", "p", "ul", "li", "strong", "code", "blockquote"]) tags.delete(own);
    expect([...tags]).toEqual([]);
    expect(html).toContain("<code>src/&lt;b&gt;*a*.js</code>");
    expect(html).toContain("@team");
    expect(html.replace(/<code>.*?<\/code>/g, "")).not.toMatch(/[@#`*]|www|<strong>b</);
  }
});

test("the exported page is the panel, offline, and shows markup as text", async () => {
  const app = await twoBuilds();
  await app.json("export", "--html", "--out", "build.html");
  await app.json("compare", "1", "2", "--html", "--out", "both.html");
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 800 } });
  page.setDefaultTimeout(30_000);
  const [faults, requests] = [[], []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => requests.push(path.basename(request.url())));
  const open = (name) => page.goto(pathToFileURL(path.join(app.root, name)).href);
  const settled = () =>
    page.waitForFunction(() => document.querySelector(".panel") && !document.querySelector("[aria-busy=true]"));

  await open("build.html");
  await page.locator(`[data-lane=modules][data-node="${FILE}"]`).click();
  await page
    .getByRole("complementary", { name: "Details" })
    .getByRole("heading", { name: path.basename(FILE) })
    .waitFor();
  expect(await page.getByRole("heading", { level: 1 }).textContent()).toMatch(/^Rebuilt \d of 3 modules/);
  expect(await page.getByRole("button", { name: /^(Build$|Open )/ }).count()).toBe(0);
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await settled();
    expect(await page.getByRole("alert").allTextContents()).toEqual([]);
  }

  await open("both.html");
  await page.locator('[data-differences="Line endings"]').getByText(FILE).waitFor();
  expect(await page.locator("[data-differences=Keys]").textContent()).toContain("</script><!--<img src=x>");
  expect(await page.locator("img, b").count()).toBe(0);
  await page.getByRole("button", { name: "Stop comparing" }).click();
  await page.getByRole("tablist").waitFor();
  await page.getByRole("button", { name: "Compare with build 1" }).click();
  await page.getByRole("heading", { name: "Build 1 → build 2" }).waitFor();
  expect({ faults, requests }).toEqual({ faults: [], requests: ["build.html", "both.html"] });

  const hasRun = await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { textContent: "window.hasRun = true" }));
    return "hasRun" in window;
  });
  expect(hasRun).toBe(false);
});
