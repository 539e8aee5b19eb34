import type { Depth } from "../model/graph.ts";
import { type KeyPath, seenAt, valueAt } from "../model/json.ts";
import { valueChanges } from "./config-value.ts";
import type { InputKind } from "./kind.ts";

export function keyOfOption(path: KeyPath, depth: Depth): string {
  return JSON.stringify([depth, ...path]);
}

function parse(key: string): { path: string[]; depth: Depth } {
  const [depth, ...path] = JSON.parse(key) as [Depth, ...string[]];
  return { path, depth };
}

/** A build option, wherever it was set. */
export const optionInput: InputKind = {
  name: "option",
  isFromOptions: true,
  fingerprint(key, world) {
    const { path, depth } = parse(key);
    return world.pack(seenAt(valueAt(world.options, path), depth));
  },
  changes(key, before, after, world) {
    const comparison = { ...parse(key), before, after, configBefore: world.optionsBefore, config: world.options };
    return valueChanges(comparison, world).map((change) => ({ kind: "option", ...change }));
  },
  describe: (key) => ({ kind: "option", ...parse(key) }),
};
