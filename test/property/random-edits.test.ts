import { test } from "vitest";
import { play, STEPS_PER_SEED } from "./play.ts";

// PROPERTY_STEPS and PROPERTY_SEED choose how long to run and where to start. With PROPERTY_KEEP, a folder, each
// project that fails is copied there.
const steps = Number(process.env.PROPERTY_STEPS ?? 250);
const firstSeed = Number(process.env.PROPERTY_SEED ?? 1);
if (!(Number.isInteger(steps) && steps > 0 && Number.isInteger(firstSeed)))
  throw new Error("PROPERTY_STEPS and PROPERTY_SEED must be whole numbers, and the steps at least 1.");

const games = Array.from({ length: Math.ceil(steps / STEPS_PER_SEED) }, (_, index) => ({
  seed: firstSeed + index,
  length: Math.min(STEPS_PER_SEED, steps - index * STEPS_PER_SEED),
}));

test.each(games)("seed $seed holds for $length steps", ({ seed, length }) => play(seed, length));
