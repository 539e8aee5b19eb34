import fs from "node:fs";
import path from "node:path";
import { ifThere } from "@culprit/engine/system";
import { readScripts, scriptsReachedBy } from "../detect/scripts.ts";

/** The one line for a command that left no record. */
export function describeUnobserved(root: string, command: string[]): string {
  const setter = nodeOptionsSetter(root, command);
  return setter === undefined
    ? "The command ran no build that Culprit can observe. It knows webpack 5, Rspack, Parcel 2, Vite and Turborepo."
    : `No build was observed: ${setter} sets NODE_OPTIONS, which drops Culprit's preload. Put $NODE_OPTIONS in the new value, or add the plugin culprit/webpack to the config.`;
}

/** What replaces NODE_OPTIONS on the command's way to its tool. */
export function nodeOptionsSetter(root: string, command: string[]): string | undefined {
  const line = command.join(" ");
  if (replacesNodeOptions(line)) return "the command";
  const scripts = readScripts(root);
  const reached = scriptsReachedBy(line, scripts);
  const name = reached.find((script) => replacesNodeOptions(scripts.get(script) ?? ""));
  if (name !== undefined) return `the script "${name}" of package.json`;
  const npmrc = reached.length > 0 ? ifThere(() => fs.readFileSync(path.join(root, ".npmrc"), "utf8")) : undefined;
  return /^\s*node-options\s*=(?!.*NODE_OPTIONS)/m.test(npmrc ?? "") ? "node-options in .npmrc" : undefined;
}

function replacesNodeOptions(line: string): boolean {
  return /\bNODE_OPTIONS=/.test(line) && !/[$%]\{?NODE_OPTIONS/.test(line);
}
