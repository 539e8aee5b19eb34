import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

/** The first of these programs that is on PATH. */
export function findOnPath(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => fs.existsSync(file));
}

/** The browser that CULPRIT_CHROMIUM names, or the one on PATH. For root, apt-get installs it where it is missing. */
function chromiumPath() {
  const known = process.env.CULPRIT_CHROMIUM ?? findOnPath(...BROWSER_NAMES);
  if (known) return known;
  if (process.getuid?.() === 0 && findOnPath("apt-get")) {
    // Test files run side by side, and apt-get refuses to.
    const install = "command -v chromium || { apt-get update -qq && apt-get install -y -qq chromium; }";
    execFileSync("flock", ["/var/lock/culprit-chromium", "sh", "-c", install], {
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
      maxBuffer: Infinity,
    });
  }
  const installed = findOnPath(...BROWSER_NAMES);
  if (installed) return installed;
  throw new Error("These tests need Chromium or Chrome. Put it on PATH, or set CULPRIT_CHROMIUM to its program.");
}

/** A headless browser that can reach this machine and nothing else. The caller closes it. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: chromiumPath(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    ],
  });
}
