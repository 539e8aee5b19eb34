// What a tool's output holds, and what it prints in a browser.
import fs from "node:fs";
import path from "node:path";
import { launchBrowser } from "./support.mjs";

/** No server is behind it: the browser's requests are answered from the disk. */
const SITE = "http://localhost/";
const PATIENCE_MS = 120_000;
let browser;

function codeNewestFirst(app) {
  return fs
    .readdirSync(app.path("dist"), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(js|css)$/.test(name))
    .map((name) => ({ name, at: fs.statSync(app.path(`dist/${name}`), { throwIfNoEntry: false })?.mtimeMs }))
    .filter(({ at }) => at !== undefined)
    .sort((a, b) => b.at - a.at)
    .map(({ name }) => name);
}

export function outputHolds(app, mark) {
  return codeNewestFirst(app).some((name) => fs.readFileSync(app.path(`dist/${name}`)).includes(mark));
}

/** The lines that the bundle logs. The last is its checksum. */
export async function runOutput(app) {
  const entry = codeNewestFirst(app).find((name) => /^main(-\w+)?\.js$/.test(name));
  const page = await (await (browser ??= launchBrowser())).newPage();
  await page.route(`${SITE}**`, (route) => {
    const { pathname } = new URL(route.request().url());
    const body = `<!doctype html><meta charset="utf-8"><body><script type="module" src="/${entry}"></script>`;
    if (pathname === "/") return route.fulfill({ contentType: "text/html", body });
    const file = path.join(app.path("dist"), pathname);
    return route.fulfill(fs.existsSync(file) ? { path: file } : { status: 404 });
  });
  const lines = [];
  const finished = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${entry} printed no checksum`)), PATIENCE_MS).unref();
    page.on("pageerror", reject);
    page.on("console", (message) => {
      lines.push(message.text());
      if (message.text().startsWith("checksum ")) resolve(lines.slice());
    });
  });
  const [printed] = await Promise.all([finished, page.goto(SITE, { waitUntil: "commit" })]);
  await page.close();
  return printed;
}

export async function closeBrowser() {
  await (await browser)?.close();
}
