import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { installedTools } from "../support/tools.ts";
import { CHECKOUT, WorkspaceFolder } from "../support/workspace-folder.ts";

test("webpack 4 builds as usual, and gets one line", { timeout: 300_000 }, async () => {
  const webpack = path.join(await installedTools("webpack-4"), "node_modules/webpack");
  const app = new WorkspaceFolder({
    "src/index.js": "console.log('built');\n",
    "build.cjs": `require(${JSON.stringify(webpack)})({ mode: "development" }, (error) => { if (error) throw error; });\n`,
  });
  const args = [path.join(CHECKOUT, "dist/cli.js"), "run", "--", process.execPath, "build.cjs"];
  const { status, stdout, stderr } = await run(process.execPath, args, { cwd: app.root });
  expect(status, stderr).toBe(0);
  expect(app.read("dist/main.js")).toContain("built");
  expect((stdout + stderr).trim().split("\n")).toEqual([expect.stringContaining("needs webpack 5")]);
});
