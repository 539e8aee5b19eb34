// Takes the pictures in docs/images, by running the editor tests that they show.
import { execSync } from "node:child_process";
import path from "node:path";

const root = path.resolve(import.meta.dirname, "..");
execSync("npm test -- test/editor/main-job.test.ts test/editor/sidebar.test.ts test/editor/files.test.ts", {
  cwd: root,
  stdio: "inherit",
  env: { ...process.env, CULPRIT_SCREENSHOTS: path.join(root, "docs/images") },
});
