import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { Random } from "../property/random.ts";
import { App, CACHE, countOf, filesIn, HOLDING, linesOf, MODULES } from "./rig.ts";

const nodeArgs = ["--import", pathToFileURL(path.join(import.meta.dirname, "interrupt.mjs")).href];
const KILLS = countOf("FAULT_KILLS", 8);

/** One for each way that a build takes. Each gives the file that it edited, if the history must name that. */
const CHANGES = {
  body: (app, random) => app.change(1 + random.below(MODULES - 1)),
  imports: (app, random) => app.change(0, `import("./m${1 + random.below(MODULES - 1)}.js");`),
  cold: (app) => void (app.change(1), app.edit({ [CACHE]: null })),
  copied(app) {
    fs.cpSync(app.path(CACHE), app.path("copy"), { recursive: true });
    app.edit({ [CACHE]: null });
    fs.renameSync(app.path("copy"), app.path(CACHE));
    return app.change(2);
  },
};

/** A terminal's Ctrl-C reaches esbuild too, where a kill leaves it running. */
function send(child, signal) {
  if (signal === "SIGINT") process.kill(-child.pid, signal);
  else child.kill(signal);
}

/** Interrupts builds until `count` were reached in time: by turns at a step on disk, and at a moment by the clock. */
async function interrupt(signal, count, seed, expectEnding) {
  const random = new Random(seed);
  // So small that many of these builds evict.
  const newApp = () => new App({ "culprit.config.json": { cache: { maxSize: "600KB" } } });
  let app;
  const lengths = new Map();
  for (let round = 0, reached = 0; reached < count; round++) {
    // The whole history is read in each round, and must stay below its limit.
    if (round % 20 === 0) app = newApp();
    const kind = Object.keys(CHANGES)[(seed + (round >> 1)) % 4];
    const mode = count > 20 ? random.pick(["production", "development"]) : "production";
    const args = ["build", "--mode", mode];
    await app.build({ mode });
    if (!lengths.has(kind + mode)) {
      CHANGES[kind](app, random);
      const started = performance.now();
      const { stderr } = await app.start(args, { nodeArgs }).ended;
      lengths.set(kind + mode, { steps: Number(stderr), ms: performance.now() - started });
    }
    const { steps, ms } = lengths.get(kind + mode);
    const before = app.expectWholeHistory().length;
    const edited = CHANGES[kind](app, random);

    const byStep = round % 2 === 0;
    const env = { INTERRUPT_WITH: signal, INTERRUPT_AT: byStep ? 1 + random.below(steps) : 0 };
    const { child, ended } = app.start(args, { nodeArgs, env });
    const timer = byStep ? undefined : setTimeout(() => send(child, signal), (ms * (25 + random.below(75))) / 100);
    child.on("exit", () => clearTimeout(timer));
    const ending = await ended;
    const where = `round ${round}, ${kind}, ${mode}, step ${env.INTERRUPT_AT}`;
    if (expectEnding(ending, where)) reached++;

    await app.expectRecovery({ mode });
    const causes = app
      .expectWholeHistory()
      .slice(before)
      .flatMap((record) => record.causes);
    const isDropped = causes.some(({ name }) => name === "corrupt");
    if (edited && !isDropped)
      expect(
        causes.map(({ file }) => file),
        where,
      ).toContain(edited);
    expect(fs.readdirSync(app.path(".culprit/locks")), where).toEqual([]);
  }
}

test(
  `kill -9 at ${KILLS} moments of a build loses no output, record or explanation`,
  { timeout: 300_000 + KILLS * 15_000 },
  () =>
    interrupt("SIGKILL", KILLS, 1, ({ status, stderr }, where) => {
      expect([0, "SIGKILL"], `${where}: ${stderr}`).toContain(status);
      return status === "SIGKILL";
    }),
);

test("Ctrl-C at any moment lets a build end or cancels it, in one line", { timeout: 300_000 + KILLS * 15_000 }, () =>
  interrupt("SIGINT", Math.ceil(KILLS / 4), 3, ({ status, stderr }, where) => {
    // Before Node listens for it, the signal ends the process without a word.
    expect([0, 130, "SIGINT"], `${where}: ${stderr}`).toContain(status);
    expect(linesOf(stderr), where).toEqual(status === 130 ? ["error: Cancelled."] : []);
    return true;
  }),
);

test("Ctrl-C while a plugin hangs changes nothing", async () => {
  const app = new App(HOLDING);
  await app.build();
  const onDisk = () => ["dist", ".culprit"].map((folder) => filesIn(app.path(folder)));
  const withoutReaders = ([dist, { "cache/culprit.mdb-lock": _readers, ...state }]) => [dist, state];
  const before = withoutReaders(onDisk());
  const file = app.change(1);
  const { child, ended, nextNotice } = app.start(["build"], { env: { HOLD: "1" } });
  expect(await nextNotice()).toBe("held");
  send(child, "SIGINT");
  expect(await ended).toMatchObject({ status: 130, stdout: "", stderr: "held\nerror: Cancelled.\n" });
  expect(withoutReaders(onDisk())).toEqual(before);
  expect((await app.expectRecovery()).causes).toMatchObject([{ file }]);
});
