import { appName } from "../app.mjs";
import { CASES, TARGET_SIZE } from "../cases.mjs";
import { Contender } from "../contender.mjs";
import { checkBundles, race } from "../race.mjs";
import { describeMemory, describeRatio, describeTimes, median, printTable, progress } from "../report.mjs";
import { culprit, peer } from "../tools.mjs";

const MOST_GROWTH_FOR_TENFOLD = 12;

/** Culprit beside its peers, on each app. */
export async function compare(options) {
  const peers = await Promise.all(options.peers.map(peer));
  console.log(`Peers: ${peers.map(({ name, version }) => `${name} ${version}`).join(", ") || "none"}.`);
  const results = new Map();
  for (const size of options.apps ?? [1000, TARGET_SIZE, "monaco"]) {
    progress(appName(size));
    const contenders = [culprit, ...peers].map((tool) => new Contender(tool, size, options));
    const rows = [];
    try {
      for (const [name, benchCase] of Object.entries(CASES)) {
        if (!options.cases.includes(name)) continue;
        const [ours, ...theirs] = await race(contenders, benchCase, options);
        await checkBundles(contenders);
        rows.push({ ...benchCase, ours, theirs });
      }
    } finally {
      // The cases that were finished and checked hold, whatever became of a later one.
      printComparison(size, peers, rows);
      for (const contender of contenders) await contender.stop();
    }
    results.set(size, rows);
  }
  for (const size of results.keys()) if (results.has(size * 10)) printGrowth(size, results);
}

function printComparison(size, peers, rows) {
  const names = peers.map(({ name }) => name);
  const hasTargets = size === TARGET_SIZE;
  printTable(
    `${appName(size)}: Culprit's time over theirs`,
    ["Case", ...names],
    rows.map(({ title, targets, ours, theirs }) => [
      title,
      ...peers.map(({ id }, at) =>
        describeRatio(median(ours) / median(theirs[at]), hasTargets ? targets?.[id] : undefined),
      ),
    ]),
  );
  const printEach = (what, describe) =>
    printTable(
      `${appName(size)}: ${what}`,
      ["Case", "Culprit", ...names],
      rows.map(({ title, ours, theirs }) => [title, ...[ours, ...theirs].map(describe)]),
    );
  printEach("median time (range, rounds)", describeTimes);
  printEach("peak memory of all processes", (samples) => describeMemory(median(samples, "peakMb")));
}

function printGrowth(size, results) {
  const [small, large] = [results.get(size), results.get(size * 10)];
  printTable(
    `Culprit at ${appName(size * 10)} over ${appName(size)}`,
    ["Case", "Time", "Peak memory"],
    large.map(({ title, ours }, at) => [
      title,
      ...["ms", "peakMb"].map((field) =>
        describeRatio(median(ours, field) / median(small[at].ours, field), MOST_GROWTH_FOR_TENFOLD),
      ),
    ]),
  );
}
