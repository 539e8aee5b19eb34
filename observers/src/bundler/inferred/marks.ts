import type { Cause } from "@culprit/engine/model";
import type { Build } from "../build.ts";
import { BUNDLER_KEYS } from "../causes/verdicts.ts";
import { wasAddedLastTime } from "./differences.ts";

const FOUND_AGAIN = "It was added before the last build, and is compiled again though it has not changed since.";

/** Marks the causes that rest on what is known of Rspack, and not on what was seen. */
export function withInferredMarked(build: Build, causes: Cause[]): Cause[] {
  return causes.map((cause) => {
    if (cause.kind === "file" && cause.change === "added" && wasAddedLastTime(build, cause.file))
      return { ...cause, note: FOUND_AGAIN, inferred: true };
    // A native resolver reads package.json where no trace reaches, so its keys are known only from a list.
    const isListed =
      cause.kind === "key" && cause.file.endsWith("package.json") && BUNDLER_KEYS.includes(cause.path[0] ?? "");
    return isListed && !cause.triggers ? { ...cause, inferred: true } : cause;
  });
}
