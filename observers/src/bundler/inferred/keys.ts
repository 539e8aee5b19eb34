import type { Cause } from "@culprit/engine/model";
import { BUNDLER_KEYS } from "../causes/verdicts.ts";

/** A native resolver reads package.json where no trace reaches, so its keys are known only from a list. */
export function withListedKeysMarked(causes: Cause[]): Cause[] {
  return causes.map((cause) => {
    const isListed =
      cause.kind === "key" && cause.file.endsWith("package.json") && BUNDLER_KEYS.includes(cause.path[0] ?? "");
    return isListed && !cause.triggers ? { ...cause, inferred: true } : cause;
  });
}
