import type { Depth } from "../model/graph.ts";
import {
  diffValues,
  isBranch,
  type Json,
  type KeyPath,
  seenAt,
  valueAt,
  valueChange,
  type ValueChange,
} from "../model/json.ts";
import type { World } from "./world.ts";

interface Comparison {
  path: KeyPath;
  depth: Depth;
  /** Fingerprints. */
  before: string;
  after: string;
  /** The whole config, as the last build saw it and now. */
  configBefore: Json | undefined;
  config: Json | undefined;
}

/** The deepest keys that differ between two sightings of a key or an option. */
export function valueChanges({ path, depth, before, after, ...whole }: Comparison, world: World): ValueChange[] {
  const current = valueAt(whole.config, path);
  const old = world.unpack(before);
  if (!old) return [{ path: [...path], change: current === undefined ? "removed" : "changed", after: current }];

  if (depth === "value") {
    const changes = diffValues(old.value, current, path);
    // Only the order of keys differs, which a reader of the whole value can see.
    return changes.length > 0 ? changes : [valueChange(path, old.value, current)];
  }

  // The fingerprint holds only a part of the old value. The last build's config has the rest, if it is the same one.
  const lastSeen = valueAt(whole.configBefore, path);
  const previous = world.pack(seenAt(lastSeen, depth)) === before ? lastSeen : undefined;
  if (depth === "shape") {
    if (!isBranch(old.value)) return [valueChange(path, old.value, current)];
    return [{ ...valueChange(path, previous, current), change: after === "" ? "removed" : "changed" }];
  }

  const [oldNames, names] = [new Set(old.value as string[]), new Set(seenAt(current, "names") as string[])];
  const added = [...names].filter((name) => !oldNames.has(name));
  const removed = [...oldNames].filter((name) => !names.has(name));
  if (added.length + removed.length === 0) return [{ ...valueChange(path, previous, current), change: "changed" }];
  return [
    ...added.map((name) => valueChange([...path, name], undefined, valueAt(current, [name]))),
    ...removed.map((name): ValueChange => ({
      ...valueChange([...path, name], valueAt(previous, [name]), undefined),
      change: "removed",
    })),
  ];
}
