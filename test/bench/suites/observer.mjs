import fs from "node:fs";
import { appName } from "../app.mjs";
import { CASES } from "../cases.mjs";
import { Contender } from "../contender.mjs";
import { checkBundles, race } from "../race.mjs";
import { describeRatio, describeTimes, median, printTable } from "../report.mjs";
import { CULPRIT_CLI, peer } from "../tools.mjs";

const TARGETS = { cold: 1.05, nothing: 1.1, edit: 1.1 };

/** What `culprit run` adds to a build of webpack. */
export async function observer(options) {
  const [size] = options.apps ?? [1000];
  const webpack = await peer("webpack");
  const observed = { name: "observed", build: (mode) => [...CULPRIT_CLI, "run", "--", ...webpack.build(mode)] };
  const contenders = [webpack, observed].map((tool) => new Contender(tool, size, options));
  const rows = [];
  for (const [name, target] of Object.entries(TARGETS)) {
    const [alone, withUs] = await race(contenders, CASES[name], options);
    if (!fs.existsSync(contenders[1].app.path(".culprit/history/builds"))) throw new Error("No build was observed.");
    const ratio = describeRatio(median(withUs) / median(alone), target);
    rows.push([CASES[name].title, describeTimes(alone), describeTimes(withUs), ratio]);
  }
  await checkBundles(contenders);
  printTable(`Observing webpack, ${appName(size)}`, ["Case", "Alone", "Under `culprit run`", "Ratio"], rows);
}
