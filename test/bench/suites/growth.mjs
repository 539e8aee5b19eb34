import { appName } from "../app.mjs";
import { CASES } from "../cases.mjs";
import { Contender } from "../contender.mjs";
import { checkBundles, race } from "../race.mjs";
import { describeMemory, describeRatio, describeTimes, median, printTable, progress } from "../report.mjs";
import { culprit } from "../tools.mjs";

const WATCHED_EDIT = CASES["watch-edit"];
const MOST_SLOWDOWN = 3;
const STRETCHES = 5;

/** A watched edit in large apps against the first app. */
export async function growth(options) {
  const contenders = (options.apps ?? [1000, 25_000]).map(
    (size) => new Contender(culprit, size, options, appName(size)),
  );
  const samples = await race(contenders, WATCHED_EDIT, options);
  for (const contender of contenders) {
    await contender.stop();
    await checkBundles([contender]);
  }
  printTable(
    WATCHED_EDIT.title,
    ["App", "Time", `Over ${contenders[0].name}`, "Peak memory"],
    samples.map((own, at) => [
      contenders[at].name,
      describeTimes(own),
      describeRatio(median(own) / median(samples[0]), at > 0 ? MOST_SLOWDOWN : undefined),
      describeMemory(median(own, "peakMb")),
    ]),
  );
}

/** Whether a long watch grows or slows. */
export async function memory(options) {
  const [size] = options.apps ?? [1000];
  const contender = new Contender(culprit, size, options);
  await contender.prepare(WATCHED_EDIT);
  const length = Math.ceil(options.edits / STRETCHES);
  const rows = [];
  for (let done = 0; done < options.edits; done += length) {
    const samples = [];
    while (samples.length < length) samples.push(await contender.measure({ ...WATCHED_EDIT, quietMs: 10 }));
    rows.push([`${done + 1} to ${done + length}`, describeMemory(median(samples, "mb")), describeTimes(samples)]);
    progress(`Edits ${rows.at(-1).join(", ")}`);
  }
  await contender.stop();
  await checkBundles([contender]);
  printTable(`A long watch of ${appName(size)}`, ["Edits", "Median memory", "Time"], rows);
}
