import { runOutput } from "./output.mjs";
import { sum } from "./processes.mjs";
import { describeTimes, progress } from "./report.mjs";

/** Runs a case with the contenders taking turns, and gives the samples of each. A slow one takes fewer rounds. */
export async function race(contenders, benchCase, { rounds, seconds }) {
  for (const contender of contenders) await contender.prepare(benchCase);
  const samples = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      const hasTime = sum(samples[index].map(({ ms }) => ms)) < seconds * 1000;
      if (hasTime) samples[index].push(await contender.measure(benchCase));
    }
  }
  const times = contenders.map(({ name }, index) => `${name} ${describeTimes(samples[index])}`);
  progress(`${benchCase.title}: ${times.join(", ")}`);
  return samples;
}

/** Throws unless each bundle runs its last edit to a script, and all print the same checksum. */
export async function checkBundles(contenders) {
  const results = await Promise.all(
    contenders.map(async ({ name, app, mark }) => {
      const lines = await runOutput(app);
      const isPrinted = mark && !mark.startsWith("mark style");
      if (isPrinted && !lines.includes(mark)) throw new Error(`${name}'s bundle does not print "${mark}"`);
      return { name, checksum: lines.at(-1) };
    }),
  );
  if (new Set(results.map(({ checksum }) => checksum)).size > 1) {
    throw new Error(`The bundles differ: ${results.map(({ name, checksum }) => `${name} ${checksum}`).join(", ")}`);
  }
}
