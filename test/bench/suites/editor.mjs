import { setTimeout as sleep } from "node:timers/promises";
import { appName } from "../app.mjs";
import { EditorClient } from "../editor-client.mjs";
import { describeMemory, describeRatio, describeTimes, median, printTable, progress } from "../report.mjs";

const MOST_SLOWDOWN = 2;
const QUESTIONS_PER_ROUND = 10;
const BETWEEN_KEYS_MS = 10;
const QUESTIONS = { hover: "Hover", forecast: "Forecast", panel: "The panel's first picture" };
const MOMENTS = {
  idle: "idle",
  building: "while a build runs",
  first: "the first about a new build",
  atOnce: "the moment that a build ends",
};

/** The language server's answers in a large app against those in small, idle ones. */
export async function editor(options) {
  const sizes = [100, 200, options.apps?.at(-1) ?? 10_000];
  const clients = sizes.map((size) => new EditorClient(size, options));
  const [tiny, small, large] = clients;
  const samples = new Map(clients.map((client) => [client, {}]));
  async function ask(client, moment, question) {
    await client.type();
    await sleep(BETWEEN_KEYS_MS);
    const start = performance.now();
    const answer = await client[question]();
    const sample = { ms: performance.now() - start, bytes: JSON.stringify(answer).length };
    (samples.get(client)[`${question} ${moment}`] ??= []).push(sample);
  }
  async function askAll(client, moment) {
    for (const question of Object.keys(QUESTIONS)) await ask(client, moment, question);
  }

  for (const client of clients) await client.start();
  progress("The language servers are running");
  const times = options.rounds * QUESTIONS_PER_ROUND;
  for (let done = 0; done < times; done++) for (const client of clients) await askAll(client, "idle");
  const start = performance.now();
  for (let round = 0; round < options.rounds && performance.now() - start < options.seconds * 1000; round++) {
    for (const client of clients) {
      await client.buildEdit();
      await askAll(client, "atOnce");
      await client.buildEdit();
      await client.server.settle();
      await askAll(client, "first");
    }
  }
  await large.whileBuilding(() => askAll(large, "building"), times);

  const rows = Object.entries(QUESTIONS).flatMap(([question, title]) =>
    Object.entries(MOMENTS).map(([moment, when]) => {
      const base = samples.get(question === "panel" ? small : tiny)[
        `${question} ${moment === "building" ? "idle" : moment}`
      ];
      const own = samples.get(large)[`${question} ${moment}`];
      const ratio = describeRatio(median(own) / median(base), MOST_SLOWDOWN);
      return [`${title}, ${when}`, describeTimes(base), describeTimes(own), ratio];
    }),
  );
  const sent = [small, large].map((client) => median(samples.get(client)["panel idle"], "bytes"));
  rows.push([
    "Sent to the panel",
    ...sent.map((bytes) => `${(bytes / 1000).toFixed(1)} kB`),
    describeRatio(sent[1] / sent[0]),
  ]);
  const [least, most] = [tiny, large].map(({ server }) => server.sample().mb);
  rows.push(["The server's memory", describeMemory(least), describeMemory(most), describeRatio(most / least)]);
  printTable("The editor", ["Answer", "100 modules (panel: 200), no build running", appName(sizes[2]), "Ratio"], rows);
  for (const { server } of clients) await server.end();
}
