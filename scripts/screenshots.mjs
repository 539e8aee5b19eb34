// Takes the pictures in docs/images, by running the editor tests that they show.
import { execSync } from "node:child_process";
import path from "node:path";

const root = path.resolve(import.meta.dirname, "..");
const tests = ["main-job", "sidebar", "files", "views", "webpack"].map((name) => `test/editor/${name}.test.ts`);
execSync(`npm test -- ${tests.join(" ")}`, {
  cwd: root,
  stdio: "inherit",
  env: { ...process.env, CULPRIT_SCREENSHOTS: path.join(root, "docs/images") },
});
