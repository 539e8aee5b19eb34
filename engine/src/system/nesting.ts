import type { Json } from "../model/index.ts";
import { BuildError } from "./diagnostics.ts";
import { LIMITS } from "./limits.ts";

/** All that walks a config recurses, so this goes level by level. */
export function nestsTooDeeply(value: Json): boolean {
  let level = [value];
  for (let depth = 0; level.length > 0; depth++) {
    const inner: Json[] = [];
    for (const each of level) {
      if (typeof each !== "object" || each === null) continue;
      if (depth === LIMITS.nesting) return true;
      for (const item of Object.values(each)) if (typeof item === "object") inner.push(item);
    }
    level = inner;
  }
  return false;
}

export function tooDeep(file: string | undefined): BuildError {
  const message = `${file ? "It nests" : "The options nest"} deeper than ${LIMITS.nesting} levels, which is the limit. Flatten the data.`;
  return new BuildError({ message, file });
}
