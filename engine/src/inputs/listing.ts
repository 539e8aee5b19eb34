import fs from "node:fs";
import { posix } from "node:path";
import type { Change } from "../model/index.ts";
import { ifThere, STATE_FOLDER } from "../system/files.ts";
import type { InputKind } from "./kind.ts";

/** Sorted, with `/` after a folder's name. Null where there is no such folder. */
export function namesIn(systemPath: string): string[] | null {
  const entries = ifThere(() => fs.readdirSync(systemPath, { withFileTypes: true }));
  const names = entries?.filter(({ name }) => name !== STATE_FOLDER);
  return names?.map((entry) => entry.name + (entry.isDirectory() ? "/" : "")).sort() ?? null;
}

/** The names in one folder. */
export const listingInput: InputKind = {
  name: "listing",
  fingerprint(folder, world) {
    // The stamp comes first, so that a later change shows in the next build.
    world.disk.stamp(folder);
    return world.pack(namesIn(world.disk.systemPath(folder)));
  },
  source: (folder) => folder,
  changes(folder, before, after, world) {
    const [old, now] = [before, after].map((packed) => world.unpack(packed)?.value as string[] | null | undefined);
    if (old === undefined || now === undefined) return [{ kind: "cache", name: "evicted" }];
    if (!old || !now) return [{ kind: "file", file: folder, change: now ? "added" : "removed" }];
    const pattern = posix.join(folder, "*");
    const onlyIn = (names: string[], others: Set<string>, change: "added" | "removed"): Change[] =>
      names
        .filter((name) => !others.has(name))
        .map((name) => ({ kind: "glob", pattern, file: posix.join(folder, name.replace(/\/$/, "")), change }));
    return [...onlyIn(now, new Set(old), "added"), ...onlyIn(old, new Set(now), "removed")];
  },
  describe: (folder) => ({ kind: "glob", pattern: posix.join(folder, "*") }),
};
