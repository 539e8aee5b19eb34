// `npm run bench`. The method is in docs/performance.md.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { CASES } from "./cases.mjs";
import { closeBrowser } from "./output.mjs";
import { endAll } from "./processes.mjs";
import { compare } from "./suites/compare.mjs";
import { editor } from "./suites/editor.mjs";
import { growth, memory } from "./suites/growth.mjs";
import { observer } from "./suites/observer.mjs";
import { plugins } from "./suites/plugins.mjs";
import { shared } from "./suites/shared.mjs";
import { PEERS } from "./tools.mjs";

const SUITES = { compare, editor, growth, memory, plugins, shared, observer };

function positive(text) {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Give a number above 0.");
  return Number(text);
}

const listOf = (choices) => (text) => {
  const names = text.split(",").filter(Boolean);
  if (names.some((name) => !choices.includes(name))) throw new InvalidArgumentError(`Choose from ${choices.join()}.`);
  return names;
};

function appList(text) {
  const apps = text.split(",").map((name) => (name === "monaco" ? name : Number(name)));
  if (apps.every((app) => app === "monaco" || (Number.isInteger(app) && app >= 50))) return apps;
  throw new InvalidArgumentError("Give monaco, or numbers of modules from 50.");
}

const options = new Command("npm run bench --")
  .option("--suites <names>", "what to measure", listOf(Object.keys(SUITES)), Object.keys(SUITES))
  .option("--apps <sizes>", "numbers of modules, or monaco (default: each suite has its own)", appList)
  .option("--peers <names>", "the tools to compare with", listOf(PEERS), PEERS)
  .option("--cases <names>", "the rows of the comparison", listOf(Object.keys(CASES)), Object.keys(CASES))
  .option("--rounds <count>", "the most rounds of a case", positive, 9)
  .option("--seconds <count>", "a tool starts no further round of a case once it has spent this long", positive, 30)
  .option("--edits <count>", "the watched edits of the memory suite", positive, 1000)
  .parse()
  .opts();

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "culprit-bench-")));
process.on("exit", () => {
  endAll();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const machine = `${os.availableParallelism()} cores (${os.cpus()[0]?.model}), ${Math.round(os.totalmem() / 2 ** 30)} GB`;
console.log(
  `${machine}, ${os.type()}, Node ${process.versions.node}; load ${os.loadavg()[0].toFixed(1)} at the start.`,
);
try {
  for (const name of options.suites) await SUITES[name]({ ...options, scratch });
} finally {
  endAll();
  await closeBrowser();
}
