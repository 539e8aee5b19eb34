import { formatCount } from "../model/format.ts";
import type { Depth } from "../model/graph.ts";
import { type KeyPath, seenAt, valueAt } from "../model/json.ts";
import { BuildError } from "../system/diagnostics.ts";
import { valueChanges } from "./config-value.ts";
import type { InputKind } from "./kind.ts";

const UNPARSABLE = "!";
/** A row put at the top of a table moves every other. That is one cause, and not one for each cell. */
const MOST_CHANGES = 1000;

export function keyOfKey(file: string, path: KeyPath, depth: Depth): string {
  return JSON.stringify([depth, file, ...path]);
}

function parse(key: string): { file: string; path: string[]; depth: Depth } {
  const [depth, file, ...path] = JSON.parse(key) as [Depth, string, ...string[]];
  return { file, path, depth };
}

/** A value in a config file, present or not. */
export const keyInput: InputKind = {
  name: "key",
  fingerprint(key, world) {
    const { file, path, depth } = parse(key);
    const config = world.config(file);
    if (config instanceof BuildError) return UNPARSABLE + world.disk.hash(file);
    return world.pack(seenAt(valueAt(config, path), depth));
  },
  source: (key) => parse(key).file,
  changes(key, before, after, world) {
    const { file, path, depth } = parse(key);
    if (before.startsWith(UNPARSABLE) || after.startsWith(UNPARSABLE)) {
      return [{ kind: "file", file, change: world.config(file) === undefined ? "removed" : "changed" }];
    }
    const configs = { configBefore: world.configBefore(file), config: world.validConfig(file) };
    const changes = valueChanges({ path, depth, before, after, ...configs }, world);
    if (changes.length > MOST_CHANGES && path.length > 0)
      return [
        { kind: "key", file, path, change: "changed", note: `${formatCount(changes.length, "key")} in it differ.` },
      ];
    return changes.map((change) =>
      change.path.length === 0 ? { kind: "file", file, change: change.change } : { kind: "key", file, ...change },
    );
  },
  describe: (key) => ({ kind: "key", ...parse(key) }),
};
