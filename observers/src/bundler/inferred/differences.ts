// Rspack says which modules it compiled, but not why. Its checks are made again here, on our own record.
import { distinctBy } from "@culprit/engine/lists";
import { installedPackageOf, toSystemPath } from "@culprit/engine/system";
import type { Build, BuiltModule } from "../build.ts";
import { editsOfFile, editsOfFolder, wasTouched } from "../causes/files.ts";
import { originsOfDefine, originsOfDefinedNames } from "../causes/options.ts";
import { packageChange } from "../causes/packages.ts";
import type { Difference } from "../notes.ts";
import type { ModuleState } from "../state.ts";

const NOT_CACHED: Difference[] = [{ kind: "not-cached" }];

/** Fills in what the tool would have answered. A module in which nothing differs is left with no reason. */
export function inferDifferences(build: Build): void {
  const failed = new Set(build.previous?.record.errors?.map(({ file }) => file));
  const namesChanged = originsOfDefinedNames(build).length > 0;
  for (const module of build.rebuilt) {
    const old = build.before?.modules[module.key];
    if (build.isCold || !old) module.why = NOT_CACHED;
    else if (!module.notes.cacheable) module.why = [{ kind: "uncacheable" }];
    else if (failed.has(module.file)) module.why = [{ kind: "failed-before" }];
    else module.why = differencesOf(build, module, old, namesChanged);
  }
  if (!build.isCold) passOnToExecuted(build);
  const { dropped } = build.notes.cache;
  if (dropped?.reason !== "build-dependencies") return;
  const triggers = [...dropped.triggers, ...changedBuildDependencies(build)];
  dropped.triggers = distinctBy(triggers, (trigger) => "path" in trigger && trigger.path);
}

function differencesOf(build: Build, module: BuiltModule, old: ModuleState, namesChanged: boolean): Difference[] {
  const { files, folders, missing, defines } = old.depends;
  const at = (file: string): string => toSystemPath(build.root, file);
  const edits: Difference[] = [
    ...files
      .filter((file) => differs(build, file))
      .map((file) => ({ kind: "file", path: at(file), by: "content" }) as const),
    ...folders
      .filter((folder) => editsOfFolder(build, folder, module).length > 0)
      .map((folder) => ({ kind: "folder", path: at(folder), by: "content" }) as const),
    ...missing.filter((file) => build.disk.file(file)).map((file) => ({ kind: "appeared", path: at(file) }) as const),
    ...defines
      .filter((name) => originsOfDefine(build, name).length > 0)
      .map((name) => ({ kind: "define", name }) as const),
    ...(namesChanged && module.pattern === undefined ? [{ kind: "define-names" } as const] : []),
  ];
  if (edits.length > 0) return edits;
  const appeared = files.filter((file) => wasAddedLastTime(build, file));
  if (appeared.length > 0 && build.notes.cache.earlierBuilds === 0)
    return appeared.map((file) => ({ kind: "appeared", path: at(file) }));
  // A watcher compiles what was saved, whatever is in it.
  const listed = folders.flatMap((folder) => build.now.folders[folder] ?? []);
  const touched = [...files, ...listed].filter((file) => wasTouched(build, file) || wasUnsettled(build, file));
  return touched.map((file) => ({ kind: "file", path: at(file), by: "timestamp" }));
}

function differs(build: Build, file: string): boolean {
  return editsOfFile(build, file).length > 0;
}

/** Rspack's cache goes on listing a file as missing after the build that found it, and so finds it new again. */
export function wasAddedLastTime({ previous }: Build, file: string): boolean {
  return !!previous?.record.causes.some(
    (cause) => cause.kind === "file" && cause.file === file && cause.change === "added",
  );
}

/** It was saved while the last build ran. */
function wasUnsettled({ before }: Build, file: string): boolean {
  return before?.files[file]?.hash === "";
}

/** What a loader runs is not kept on disk, so it is compiled again whenever that loader runs, and for that reason. */
function passOnToExecuted(build: Build): void {
  const open = new Set(
    build.rebuilt.filter(({ notes, why }) => notes.executed && (why === NOT_CACHED || !why?.length)),
  );
  for (const module of open) {
    const users = build.rebuilt.filter(({ imports }) => imports.includes(module.key));
    const why = users.flatMap((user) => (user.why === NOT_CACHED ? [] : (user.why ?? [])));
    module.why = why.length > 0 ? why : NOT_CACHED;
  }
}

function changedBuildDependencies(build: Build): Difference[] {
  const { files = [], packages = [] } = build.before?.buildDependencies ?? {};
  const at = (file: string): string => toSystemPath(build.root, file);
  return [
    ...files
      .filter((file) => !installedPackageOf(file) && differs(build, file))
      .map((file) => ({ kind: "file", path: at(file), by: "content" }) as const),
    ...packages
      .filter((folder) => packageChange(build, folder))
      .map((folder) => ({ kind: "package", path: at(folder) }) as const),
  ];
}
