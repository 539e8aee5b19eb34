import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { watching } from "../support/watching.ts";
import { buildInProcess, scenarios, settingsOf } from "./builders.ts";
import { play } from "./play.mjs";

/** Such a step may touch nothing that was read, and then gives no record of its own. */
function mayGoUnnoticed({ rebuilds, causes = [], ignored = [], fails, ...step }) {
  if (!["write", "remove", "rename", "links", "mtimes"].some((edit) => edit in step)) return true;
  return rebuilds?.length === 0 && causes.length === 0 && ignored.length === 0 && !fails;
}

test.each(scenarios)("$id", async (scenario) => {
  let watcher;
  let index = -1;
  const buildUnderWatch = async (request) => {
    if (request.cold) return buildInProcess(request);
    const step = scenario.steps[index++];
    if (!step || step.env || step.args || step.moveProject) {
      await watcher?.close();
      watcher = await watching(settingsOf(request));
      return watcher.next();
    }
    expect(watcher.unclaimed, "one step gives one record").toEqual([]);
    // Every build reads this file, so saving it gives a record, and a comment in it rebuilds nothing.
    if (mayGoUnnoticed(step)) fs.appendFileSync(path.join(request.dir, ".env.production.local"), "\n# saved\n");
    return watcher.next();
  };
  expect(await play(scenario, buildUnderWatch)).toEqual([]);
  await watcher.close();
});
