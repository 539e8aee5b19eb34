import { expect, test } from "vitest";
import { buildInProcess, scenarios } from "./builders.ts";
import { play } from "./play.mjs";

test.each(scenarios)("$id", async (scenario) => {
  expect(await play(scenario, buildInProcess)).toEqual([]);
});
