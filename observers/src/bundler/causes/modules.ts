import { type Change, pathsOverlap, RETRIED } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import type { Build, BuiltModule } from "../build.ts";
import type { Difference } from "../notes.ts";
import { changesOfFile, changesOfFolder, editsOfFile, editsOfFolder } from "./files.ts";
import { originsAt, originsOfDefine, originsOfDefinedNames, originsWhere } from "./options.ts";
import { packageChange } from "./packages.ts";

/** What our own record shows to differ among the things that a module declared. */
export function editsOfModule(build: Build, module: BuiltModule): Change[] {
  const old = build.before?.modules[module.key];
  if (!old) return [];
  const { files, folders, missing, defines } = old.depends;
  const appeared = missing.filter((file) => !module.depends.missing.includes(file) && build.disk.file(file));
  return [
    ...files.flatMap((file) => editsOfFile(build, file)),
    ...folders.flatMap((folder) => editsOfFolder(build, folder, module)),
    ...appeared.map((file): Change => ({ kind: "file", file, change: "added" })),
    ...defines.flatMap((name) => originsOfDefine(build, name)),
  ];
}

export function originsOfLoaderOptions(build: Build, { loaders }: BuiltModule): Change[] {
  return originsWhere(build, ({ path }) =>
    loaders.some(({ optionsPath }) => optionsPath && pathsOverlap(path, optionsPath)),
  );
}

/** The causes of a module that the tool had in its cache. Empty for one that it had not. */
export function causesOfCached(build: Build, module: BuiltModule): Change[] {
  const why = module.why ?? [];
  const found = why.flatMap((difference) => explain(build, module, difference));
  // The tool stops at the first reason. An edit would have had the module compiled all the same.
  const stoppedEarly = why.some(({ kind }) => kind === "uncacheable" || kind === "failed-before");
  const edits = stoppedEarly || why.length === 0 ? editsOfModule(build, module) : [];
  return edits.length > 0 ? edits : found;
}

function explain(build: Build, module: BuiltModule, difference: Difference): Change[] {
  const orElse = (changes: Change[], plain: Change): Change[] => (changes.length > 0 ? changes : [plain]);
  switch (difference.kind) {
    case "folder":
      return changesOfFolder(build, build.pathOf(difference.path), difference.by, module);
    case "define":
      return orElse(originsOfDefine(build, difference.name), {
        kind: "option",
        path: ["define", difference.name],
        change: "changed",
      });
    case "define-names":
      return orElse(originsOfDefinedNames(build), {
        kind: "option",
        path: ["define"],
        change: "changed",
        note: "The list of defined names changed.",
      });
    case "value":
      return orElse(originsAt(build, ["plugins"]), {
        kind: "tool",
        name: difference.name,
        change: "changed",
        note: "A plugin made modules depend on this value.",
      });
    case "uncacheable":
      return [{ kind: "uncacheable", name: uncacheableName(build, module) }];
    case "failed-before":
      return [{ kind: "uncacheable", name: module.file, note: RETRIED }];
    case "forced":
      return [{ kind: "uncacheable", name: module.file, note: "A plugin asked for it to be compiled again." }];
    default:
      return explainPath(build, difference);
  }
}

/** For the differences that need no module to be understood. */
export function explainPath(build: Build, difference: Difference): Change[] {
  if (!("path" in difference)) return [];
  const file = build.pathOf(difference.path);
  if (difference.kind === "file") return changesOfFile(build, file, difference.by);
  if (difference.kind === "folder") return [{ kind: "file", file, change: "changed" }];
  const installed = installedPackageOf(file);
  const known = difference.kind === "package" ? difference.before : undefined;
  const bump = installed && packageChange(build, installed.folder, known);
  if (bump) return [bump];
  if (difference.kind === "appeared") return [{ kind: "file", file, change: "added" }];
  return [{ kind: "package", name: installed?.name ?? file, change: "changed" }];
}

function uncacheableName(build: Build, { notes, loaders, file }: BuiltModule): string {
  const suspects = notes.uncacheableBy?.map(build.pathOf) ?? loaders.map((loader) => loader.file);
  return [...new Set(suspects.map((loader) => installedPackageOf(loader)?.name ?? loader))].join(" or ") || file;
}
