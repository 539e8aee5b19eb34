// Runs the API suite in desktop VS Code, which @vscode/test-electron downloads. On Linux it needs a display.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { runTests } from "@vscode/test-electron";
import { bundleSuite } from "./bundle.mjs";

const checkout = path.resolve(import.meta.dirname, "../../..");
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-")));
const app = path.join(scratch, "app");
const files = JSON.parse(fs.readFileSync(new URL("../rig/small-app.json", import.meta.url), "utf8"));
for (const [name, content] of Object.entries(files)) {
  fs.mkdirSync(path.dirname(path.join(app, name)), { recursive: true });
  fs.writeFileSync(path.join(app, name), typeof content === "string" ? content : JSON.stringify(content, null, 2));
}

try {
  await runTests({
    cachePath: path.join(checkout, ".cache/vscode"),
    extensionDevelopmentPath: checkout,
    extensionTestsPath: await bundleSuite(checkout),
    launchArgs: [app, "--disable-extensions", `--user-data-dir=${path.join(scratch, "data")}`],
  });
} finally {
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}
