import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { appName } from "../app.mjs";
import { CASES } from "../cases.mjs";
import { Contender } from "../contender.mjs";
import { checkBundles, race } from "../race.mjs";
import { describeMemory, describeTimes, median, printTable } from "../report.mjs";
import { CHECKOUT } from "../support.mjs";
import { culprit } from "../tools.mjs";

const BABEL_CONFIG = { presets: [["@babel/preset-env", { targets: { chrome: "60" } }]] };

export function addBabel(app) {
  app.write("babel.config.json", JSON.stringify(BABEL_CONFIG));
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), app.path("node_modules"), "junction");
}

/** How many cores a cold build keeps busy when Babel compiles every module. */
export async function plugins(options) {
  const [size] = options.apps ?? [1000];
  const contenders = ["Without Babel", "With Babel"].map((name) => new Contender(culprit, size, options, name));
  addBabel(contenders[1].app);
  const samples = await race(contenders, CASES.cold, options);
  await checkBundles(contenders);
  printTable(
    `${CASES.cold.title}, ${appName(size)}`,
    ["Build", "Time", `Cores busy, of ${os.availableParallelism()}`, "Peak memory"],
    samples.map((own, at) => [
      contenders[at].name,
      describeTimes(own),
      (median(own, "cpuMs") / median(own)).toFixed(2),
      describeMemory(median(own, "peakMb")),
    ]),
  );
}
