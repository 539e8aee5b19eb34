// Sets up what a page describes, and holds its examples and samples of output to what Culprit does.
import fs from "node:fs";
import path from "node:path";
import { History } from "@culprit/engine/history";
import { expect, onTestFinished, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { CacheServer } from "../support/cache-server.ts";
import { LAZY_SITE } from "../support/downloads.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import { pageAt } from "./pages.ts";
import { expectSample, ReadersProject, WEBPACK_APP } from "./reader.ts";

test("the README's report", async () => {
  const project = new ReadersProject();
  // As in the checkout, whose packages lie above it.
  project.link("../node_modules", path.join(CHECKOUT, "node_modules"));
  fs.cpSync(path.join(CHECKOUT, "examples/shop"), project.root, {
    recursive: true,
    filter: (file) => ![".culprit", "dist", "node_modules"].includes(path.basename(file)),
  });
  await project.type("culprit build");
  project.replace("package.json", "1.0.0", "1.0.1");
  project.replace("package.json", "chrome 120", "chrome 70");
  fs.appendFileSync(project.path("src/theme.css"), "a { color: teal; }\n");
  expectSample(await project.type("culprit build"), pageAt("README.md").block("text"));
});

test("the stale cache that verify finds", async () => {
  const options = (value) => ({ define: { NAME: value }, optionInvalidation: { blocklist: ["define.NAME"] } });
  const project = new ReadersProject({
    "src/index.js": 'import name from "./a.js"; console.log(name);',
    "src/a.js": "export default NAME;",
    "culprit.config.json": options("1"),
  });
  await project.type("culprit build");
  project.write("culprit.config.json", options("2"));
  expectSample(await project.type("culprit verify", { status: 1 }), pageAt("docs/cli.md").block("text", "verify"));
});

test("the comparison with CI's build", async () => {
  const page = pageAt("docs/teams.md");
  const api = "export const url = process.env.API_URL;\n";
  const files = { "src/index.js": 'import { url } from "./api.js"; fetch(url);', "src/api.js": api };
  const mine = new ReadersProject(files);
  const ci = new ReadersProject({ ...files, "src/api.js": api.replace("\n", "\r\n") });
  const [exporting, comparing] = page.commands;
  await ci.type(`API_URL=/staging culprit build --set sourceMap=false\n${exporting}`);
  mine.write("ci.json", ci.read("ci.json"));
  await mine.type("API_URL=/local culprit build");
  expectSample(await mine.type(comparing), page.block("text"));
});

test("the CI recipe's steps", async () => {
  const project = await new ReadersProject(WEBPACK_APP).install("webpack");
  const { steps } = parseYaml(pageAt("docs/teams.md").block("yaml"));
  for (const { run } of steps.filter((step) => step.run?.includes("culprit")))
    await project.type(run, { env: { GITHUB_STEP_SUMMARY: "summary.md" } });
  expect(project.read("summary.md")).toContain("webpack");
  expect(fs.readdirSync(project.path(steps.at(-1).with.path)).sort()).toEqual(["ci.html", "ci.json"]);
});

test("what a returning visitor downloads", async () => {
  const project = new ReadersProject(LAZY_SITE);
  await project.type("culprit build");
  project.replace("src/price.js", "+ 1", "+ 2");
  await project.type("culprit build");
  expectSample(await project.type("culprit why"), pageAt("docs/outputs.md").block("text"));
});

test("the shared cache, with the user who may only read", async () => {
  const page = pageAt("docs/shared-cache.md");
  const server = await CacheServer.start();
  onTestFinished(() => server.stop());
  await server.client.call(...page.block("text").trim().split(" "));
  const [, example, build] = /^export CULPRIT_REMOTE_CACHE=(\S+)\n(.*)\n$/.exec(page.block("sh"));
  const at = (url) => ({ env: { CULPRIT_REMOTE_CACHE: url } });
  expect(URL.canParse(example)).toBe(true);
  expect(await new ReadersProject().type(`CI=true ${build}`, at(server.url))).toContain("1 sent");
  const reading = at(server.url.replace("//", "//dev:PASSWORD@"));
  expect(await new ReadersProject().type(build, reading)).toContain("Shared cache: 1 module taken");
  const pullRequest = new ReadersProject({ "src/index.js": "console.log('new');\n" });
  expect(await pullRequest.type(`CI=true ${build} --set cache.remote.write=false`, reading)).not.toContain("warning");
});

test("the banner plugin", async () => {
  const { "culprit.config.json": config, "banner.mjs": plugin } = pageAt("docs/plugins.md").files;
  const project = new ReadersProject({
    "package.json": { source: "src/main.ts", author: { name: "Team" } },
    "src/main.ts": "console.log(1);",
    "culprit.config.json": config,
    "banner.mjs": plugin,
  });
  const record = JSON.parse(await project.type("culprit build --json"));
  expect(project.outputs(record)["main.js"]).toContain("/*! hello Team */");
});

test("the script config, and the note on one that uses the clock", async () => {
  const page = pageAt("docs/plugins.md");
  const project = new ReadersProject({
    "culprit.config.ts": page.files["culprit.config.ts"],
    "config/hosts.ts": 'export const hosts = { local: "localhost" };',
    NOTICE: "notice",
    "src/index.js": "console.log(__API__, __NOTICE__);",
  });
  expect(await project.printed(JSON.parse(await project.type("culprit build --json")))).toBe("localhost notice");

  const clocked = new ReadersProject({
    "culprit.config.mjs": "export default { define: { __BUILT__: String(Date.now()) } };",
    "src/index.js": "console.log(__BUILT__);",
  });
  const printed = await clocked.type("culprit build && culprit build");
  expect(printed).toContain(page.block("text", "Script configs").trim());
});

test("the PostCSS config, and Tailwind without one", async () => {
  const page = pageAt("docs/built-in-plugins.md");
  const styles = async (project) =>
    project.outputs(JSON.parse(await project.type("culprit build --json")))["index.css"];
  const app = { "src/index.js": 'import "./main.css"; document.body.className = "underline";' };
  const configured = new ReadersProject({
    ...app,
    "postcss.config.mjs": page.files["postcss.config.mjs"],
    "src/main.css": "a { color: red; }",
    "node_modules/autoprefixer/package.json": { name: "autoprefixer", version: "1.0.0" },
    "node_modules/autoprefixer/index.js": `module.exports = () => ({ postcssPlugin: "x", Once: (root) => root.append("b { top: 0 }") });
      module.exports.postcss = true;`,
  }).uses("postcss");
  expect(await styles(configured)).toContain("b{top:0}");

  const [install, write] = page.block("sh", "Tailwind").trim().split("\n");
  const tailwind = new ReadersProject(app).uses(...install.split(" -D ")[1].split(" "));
  await tailwind.type(write);
  expect(await styles(tailwind)).toContain(".underline");
});

test("the webpack plugin", async () => {
  const project = await new ReadersProject({
    "webpack.config.js": `const config = { mode: "development", plugins: [] };
      ${pageAt("docs/webpack.md").block("js", "The plugin")}
      module.exports = config;`,
  }).install("webpack");
  await project.type("webpack");
  expect([...new History(project.root).newestFirst()]).toMatchObject([{ tool: "webpack", status: "ok" }]);
});
