import { expect, test } from "vitest";
import { CrashBudget } from "./crash-budget.ts";

const answers = (seconds) => {
  const budget = new CrashBudget();
  return seconds.map((second) => budget.allowsRestart(second * 1000));
};

test("the fourth crash in a row ends the restarts, and a start by hand gets new ones", () => {
  expect(answers([0, 1, 2, 3, 4])).toEqual([true, true, true, false, true]);
});

test("crashes far apart never add up", () => {
  expect(answers([0, 100, 200, 300, 400])).not.toContain(false);
});
