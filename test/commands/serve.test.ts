import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.ts";
import { Project } from "../support/project.ts";
import { watching } from "../support/watching.ts";

const showing = (words) => `document.querySelector("h1").textContent = "${words}";`;
const site = { "index.html": '<!doctype html><h1></h1><script type="module" src="./main.js"></script>' };

async function served(files) {
  const project = new Project({ ...site, ...files });
  const watcher = await watching({ root: project.root, env: {}, serve: { port: 0 } });
  const record = await watcher.next();
  // Unlike fetch, this sends the path and the host as they are given.
  const ask = async (path, headers = {}, method = "GET") => {
    const [response] = await once(http.request(watcher.url, { path, headers, method }).end(), "response");
    return { status: response.statusCode, type: response.headers["content-type"], body: await text(response) };
  };
  return { project, url: watcher.url, record, ask };
}

test("the page reloads on a save, and shows errors as text until they are mended", async () => {
  const { project, url } = await served({ "main.js": 'import "./<b>bold";' });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(0);
  await page.goto(`${url}a/route/of/the.app`);
  await page.getByRole("alert").getByText("<b>bold").waitFor();
  expect(await page.locator("b").count()).toBe(0);

  project.write("main.js", showing("one"));
  await page.getByRole("heading", { name: "one" }).waitFor();
  project.write("main.js", showing("two"));
  await page.getByRole("heading", { name: "two" }).waitFor();

  project.write("main.js", "const = 1;");
  await page.getByRole("alert").getByText("main.js:1:7").waitFor();
  project.write("main.js", showing("two"));
  await page.getByRole("alert").waitFor({ state: "detached" });
  expect(await page.textContent("h1")).toBe("two");
  expect(project.read("dist/index.html")).not.toContain("__culprit");
});

test("it serves the output alone, and only under this machine's own names", async () => {
  const { record, ask } = await served({ "main.js": showing("one"), "dist/other.txt": "", "public/a b.txt": "text" });
  const script = record.outputs.find(({ name }) => name.endsWith(".js")).file.slice("dist".length);
  expect(await ask(`${script}?v=1`)).toMatchObject({ status: 200, type: "text/javascript; charset=utf-8" });
  expect(await ask("/a%20b.txt", { host: "localhost:1" })).toMatchObject({ status: 200, body: "text" });
  for (const path of ["/../package.json", "/%2e%2e/package.json", "/..%5cpackage.json", "/other.txt", "/gone.js"]) {
    expect((await ask(path)).status, path).toBe(404);
  }
  expect((await ask("/%zz")).status).toBe(400);
  expect((await ask("/", {}, "POST")).status).toBe(405);
  for (const host of ["example.invalid", "localhost.example.invalid"]) {
    expect((await ask("/", { host })).status).toBe(403);
  }
});

test("it serves under publicPath", async () => {
  const { ask } = await served({ "main.js": showing("one"), "culprit.config.json": { publicPath: "/app/" } });
  const [, script] = /src="(\/app\/[^"]+)"/.exec((await ask("/app/route", { accept: "text/html" })).body);
  expect((await ask(script)).body).toContain('"one"');
});
