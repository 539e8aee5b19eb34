import type { Change } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import { keyChanges } from "../../record/config-files.ts";
import type { Build, BuiltModule } from "../build.ts";
import { packageChange } from "./packages.ts";

/** What our own record shows to differ in a file, at its most specific. Empty if nothing does, or it cannot be told. */
export function editsOfFile(build: Build, file: string): Change[] {
  const installed = installedPackageOf(file);
  const bump = installed && packageChange(build, installed.folder);
  if (bump?.change === "changed") return [bump];
  const old = build.before?.files[file];
  if (old === undefined) return [];
  const now = build.disk.file(file);
  if (!old || !now) return old === now ? [] : [{ kind: "file", file, change: now ? "added" : "removed" }];
  if (old.hash === now.hash || !old.hash || !now.hash) return [];
  const [before, after] = [build.before?.values[file], build.now.values[file]];
  if (before === undefined || after === undefined) return [{ kind: "file", file, change: "changed" }];
  const keys = keyChanges(file, before, after);
  return keys.length > 0
    ? keys
    : [{ kind: "file", file, change: "changed", note: "Only its layout changed: every key has the same value." }];
}

/** The same for a file that the tool found to differ, so never empty. */
export function changesOfFile(build: Build, file: string, by: "content" | "timestamp"): Change[] {
  const edits = editsOfFile(build, file);
  if (edits.length > 0) return edits;
  const [old, now] = [build.before?.files[file], build.disk.file(file)];
  if (!now) return [{ kind: "file", file, change: "removed" }];
  const change: Change = { kind: "file", file, change: "changed" };
  const isSame = old?.hash && old.hash === now.hash;
  if (by === "content") return [isSame ? { ...change, note: "It changed after the cache was last written." } : change];
  return [{ ...change, byTimestamp: true, ...(isSame && { note: "Its content is the same." }) }];
}

/** What came, went or changed in a folder that a module depends on. */
export function editsOfFolder(build: Build, folder: string, module: BuiltModule): Change[] {
  const [before, after] = [build.before?.folders[folder], build.now.folders[folder]];
  if (!before || !after) return [];
  const [old, now] = [new Set(before), new Set(after)];
  const matched = new Set([
    ...module.imports.map((key) => build.modules.get(key)?.file),
    ...(build.before?.modules[module.key]?.imports ?? []).map((key) => build.before?.modules[key]?.file),
  ]);
  return [...new Set([...before, ...after])].flatMap((file): Change[] => {
    if (old.has(file) && now.has(file)) return editsOfFile(build, file);
    const change = now.has(file) ? "added" : "removed";
    const isMatch = module.pattern !== undefined && matched.has(file);
    return [isMatch ? { kind: "glob", pattern: patternOf(module), file, change } : { kind: "file", file, change }];
  });
}

export function changesOfFolder(
  build: Build,
  folder: string,
  by: "content" | "timestamp",
  module: BuiltModule,
): Change[] {
  const edits = editsOfFolder(build, folder, module);
  if (edits.length > 0) return edits;
  const touched = (build.now.folders[folder] ?? []).filter((file) => by === "timestamp" && wasTouched(build, file));
  if (touched.length > 0) return touched.flatMap((file) => changesOfFile(build, file, by));
  return [{ kind: "file", file: folder, change: "changed", ...(by === "timestamp" && { byTimestamp: true }) }];
}

export function wasTouched({ before, disk }: Build, file: string): boolean {
  const old = before?.files[file];
  return !!old && old.mtimeMs !== disk.file(file)?.mtimeMs;
}

/** A context module's folder, and the expression that its files must match. */
export function patternOf({ file, pattern }: BuiltModule): string {
  return `${file} ${pattern}`;
}
