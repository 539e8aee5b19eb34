import { expect, test } from "vitest";
import { buildInProcess, scenarios } from "./builders.ts";
import { play } from "./play.mjs";

const OFF = ["granularOptionInvalidation", "configKeyInvalidation"].flatMap((flag) => [
  "--set",
  `featureFlags.${flag}=false`,
]);

// Without precision more is rebuilt, and for other causes, but the output must be the same.
test.each(scenarios)("$id", async (scenario) => {
  const faults = await play(scenario, (request) => buildInProcess({ ...request, args: [...OFF, ...request.args] }));
  expect(faults.filter(({ kind }) => kind === "stale" || kind === "broken")).toEqual([]);
});
