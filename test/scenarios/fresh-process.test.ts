import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import first from "./first.mjs";
import { play } from "./play.mjs";

async function buildInFreshProcess({ dir, env, args, outDir, cold }) {
  const command = [path.join(CHECKOUT, "dist/cli.js"), "build", "--json", "--out-dir", outDir, ...args];
  const { stdout } = await run(process.execPath, [...command, ...(cold ? ["--no-cache"] : [])], { cwd: dir, env });
  return JSON.parse(stdout);
}

test.each(first)("$id", async (scenario) => {
  expect(await play(scenario, buildInFreshProcess)).toEqual([]);
});
