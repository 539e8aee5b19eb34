import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { installedTools } from "../support/tools.ts";
import { bundlerApp } from "./bundler-app.ts";

test("an edit in the test app's node_modules leaves the shared tools alone", async () => {
  const app = await bundlerApp("rspack");
  app.bump("ms");
  const shared = fs.readFileSync(path.join(await installedTools("rspack"), "node_modules/ms/package.json"), "utf8");
  expect(app.read("node_modules/ms/package.json")).toContain("9.9.9");
  expect(shared).not.toContain("9.9.9");
});
