// Draws media/icon.png, which the store needs, from media/icon.svg. CULPRIT_CHROMIUM names the browser's program.
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const media = path.resolve(import.meta.dirname, "../media");
const browser = await chromium.launch({ executablePath: process.env.CULPRIT_CHROMIUM ?? "/usr/bin/chromium" });
const page = await browser.newPage();
await page.setContent(fs.readFileSync(path.join(media, "icon.svg"), "utf8"));
await page.locator("svg").screenshot({ path: path.join(media, "icon.png"), omitBackground: true });
await browser.close();
