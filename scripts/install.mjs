// Installs the dependencies of a fresh clone, so that `npm start` and `npm test` each work as the first command.
import { execSync } from "node:child_process";
import fs from "node:fs";

const root = new URL("..", import.meta.url);
if (!fs.existsSync(new URL("node_modules/.package-lock.json", root))) {
  execSync("npm ci --ignore-scripts", { cwd: root, stdio: "inherit" });
}
