import { appName } from "../app.mjs";
import { CASES } from "../cases.mjs";
import { Contender } from "../contender.mjs";
import { timeCommand } from "../processes.mjs";
import { checkBundles, race } from "../race.mjs";
import { describeRatio, describeTimes, median, printTable } from "../report.mjs";
import { CacheServer } from "../support.mjs";
import { culprit } from "../tools.mjs";
import { addBabel } from "./plugins.mjs";

const TARGET = 1 / 4;
/** The app inlines these, and a module that holds a hidden variable is not shared. */
const revealEnv = ["API_URL", "FEATURE_FLAG"];

/** A Babel app with no local cache: alone, and with a shared cache that a build in another folder has filled. */
export async function shared(options) {
  const [size] = options.apps ?? [1000];
  const server = await CacheServer.start();
  const checkout = (name, cache) => {
    const contender = new Contender(culprit, size, options, name);
    addBabel(contender.app);
    contender.app.write("culprit.config.json", JSON.stringify({ revealEnv, cache }));
    return contender;
  };
  try {
    const writer = checkout("Writer", { remote: { url: server.url, write: true } });
    const contenders = [checkout("Cold", {}), checkout("Shared", { remote: { url: server.url, write: false } })];
    const rows = [];
    for (const benchCase of options.cases.map((name) => CASES[name]).filter(({ isCold }) => isCold)) {
      await timeCommand(culprit.build(benchCase.mode), writer.app.root);
      const [cold, warm] = await race(contenders, benchCase, options);
      await checkBundles(contenders);
      const ratio = describeRatio(median(warm) / median(cold), TARGET);
      rows.push([benchCase.mode, describeTimes(cold), describeTimes(warm), ratio]);
    }
    printTable(`A fresh clone with Babel, ${appName(size)}`, ["Mode", "Cold", "From the shared cache", "Ratio"], rows);
  } finally {
    await server.stop();
  }
}
