import path from "node:path";
import { build } from "@culprit/engine";
import { Command } from "commander";
import { addBuildFlags, settingsFrom } from "../../cli/src/build-flags.ts";
import { run } from "../support/command-line.ts";
import { CHECKOUT } from "../support/workspace-folder.ts";
import first from "./first.mjs";
import full from "./full.mjs";

export const scenarios = [...first, ...full];

/** The settings that `culprit build` would make of a step. */
export function settingsOf({ dir, env, args, outDir, cold }) {
  const command = addBuildFlags(new Command(), "production").exitOverride().parse(args, { from: "user" });
  const settings = settingsFrom(dir, command.args, command.opts());
  return { ...settings, outDir, cache: !cold, env: { ...process.env, NODE_ENV: undefined, ...env } };
}

export function buildInProcess(request) {
  return build(settingsOf(request));
}

/** The cold twin is built in this process, which is quicker, and shows that the two ways agree. */
export async function buildInFreshProcess(request) {
  if (request.cold) return buildInProcess(request);
  const { dir, env, args, outDir } = request;
  const command = [path.join(CHECKOUT, "dist/cli.js"), "build", "--json", "--out-dir", outDir, ...args];
  return JSON.parse((await run(process.execPath, command, { cwd: dir, env })).stdout);
}
