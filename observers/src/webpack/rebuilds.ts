import type { Difference } from "../bundler/notes.ts";
import { DEFINE } from "./modules.ts";
import { snapshotJudge } from "./snapshots.ts";
import type { CachedValue, Compilation, Module } from "./types.ts";

const DEFINED_NAMES = "webpack/DefinePlugin_hash";

/** Asks why a module is about to be built. At that moment, one from the cache still holds its old `buildInfo`. */
export function rebuildJudge(compilation: Compilation): (module: Module) => Difference[] | Promise<Difference[]> {
  const judgeSnapshot = snapshotJudge(compilation.fileSystemInfo);
  return ({ buildInfo, error, resource, _forceBuild }) => {
    if (!buildInfo || (_forceBuild && !buildInfo.hash)) return [{ kind: "not-cached" }];
    if (_forceBuild) return [{ kind: "forced" }];
    if (error) return [{ kind: "failed-before" }];
    if (resource && !buildInfo.cacheable) return [{ kind: "uncacheable" }];
    const values = [...(buildInfo.valueDependencies ?? [])].flatMap(([key, before]): Difference[] => {
      const after = compilation.valueCacheVersions.get(key);
      if (stillHolds(before, after)) return [];
      if (key === DEFINED_NAMES) return [{ kind: "define-names" }];
      return [
        key.startsWith(DEFINE) ? { kind: "define", name: key.slice(DEFINE.length) } : { kind: "value", name: key },
      ];
    });
    return buildInfo.snapshot ? judgeSnapshot(buildInfo.snapshot).then((files) => [...values, ...files]) : values;
  };
}

function stillHolds(before: CachedValue, after: CachedValue): boolean {
  if (before instanceof Set && after instanceof Set) return [...before].every((item) => after.has(item));
  return before !== undefined && before === after;
}
