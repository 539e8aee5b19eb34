import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build } from "@culprit/engine";
import { run } from "../support/command-line.ts";

/** Prints values alike whether they are behind getters or not, and URLs without their folder and hash. */
const PRELUDE = String.raw`
const text = (value) => JSON.stringify(value, (_, each) => (each === undefined ? "undefined" : each));
console.log = (...values) => process.stdout.write(text(values).replace(/file:[^"]*\/|-[A-Z2-7]{8}\b/g, "") + "\n");
globalThis.Worker = class {};
process.on("uncaughtException", (error) => console.log("threw", error.name));`;

/** What a development build does when it runs, and the same for esbuild's link of the same project. */
export async function bothLinks(settings, joined) {
  const options = { ...settings.options, joinModules: false };
  const linked = await build({ ...settings, options, cache: false, outDir: "linked" });
  // Moving modules into shared chunks, esbuild changes the order in which they run.
  const isSplit = linked.outputs.some(({ name, change }) => /^chunk-.*\.js$/.test(name) && change !== "removed");
  // Lazy modules arrive in any order.
  const isLazy = linked.outputs.some(({ name, entry }) => name.endsWith(".js") && !entry);
  const behaviourOf = async ({ outputs, errors, warnings }) => {
    const file = outputs.find(({ entry, name, change }) => entry && name.endsWith(".js") && change !== "removed")?.file;
    const printed = file && !isSplit ? await printedBy(path.join(settings.root, file)) : [];
    return { errors, warnings, printed: isLazy ? printed.sort() : printed };
  };
  const [ours, theirs] = await Promise.all([joined, linked].map(behaviourOf));
  fs.rmSync(path.join(settings.root, "linked"), { recursive: true, force: true });
  return { joined: ours, linked: theirs };
}

/** Runs a copy of the output, as ES modules whatever the project's package.json says. */
async function printedBy(file) {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), "culprit-links-"));
  try {
    fs.cpSync(path.dirname(file), copy, { recursive: true });
    fs.writeFileSync(path.join(copy, "package.json"), '{ "type": "module" }');
    const code = `${PRELUDE} await import("./${path.basename(file)}");`;
    fs.writeFileSync(path.join(copy, "run.js"), code);
    return (await run(process.execPath, [path.join(copy, "run.js")])).stdout.split("\n");
  } finally {
    fs.rmSync(copy, { recursive: true });
  }
}
