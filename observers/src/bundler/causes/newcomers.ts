// Modules that the tool's cache did not hold: new to the graph, or known by a new identifier.
import { groupBy } from "@culprit/engine/lists";
import { type Change, keptFor, startsWithPath } from "@culprit/engine/model";
import { installedPackageOf, isInstalled } from "@culprit/engine/system";
import type { Build, BuiltModule } from "../build.ts";
import type { ModuleState } from "../state.ts";
import { editsOfFile } from "./files.ts";
import { originsAt, originsWhere } from "./options.ts";
import { packageChange, packageMove } from "./packages.ts";

/** The keys of package.json that decide where an import leads. */
export const RESOLVING_KEYS = ["main", "module", "browser", "exports", "imports"];

/** For a change that is known to matter to such work, where the read itself was not seen. */
export const asInferred = (change: Change): Change & { inferred: true } => ({ ...change, inferred: true });

/** The last build's modules by file, without those that this one has too. */
const departed = keptFor(({ before, modules }: Build) => {
  const gone = Object.entries(before?.modules ?? {}).flatMap(([key, module]) => (modules.has(key) ? [] : [module]));
  return groupBy(gone, ({ file }) => file);
});

/** The module as it was in the last build, under this identifier or another. */
export function formerSelf(build: Build, module: BuiltModule): ModuleState | undefined {
  const namesakes = departed(build).get(module.file) ?? [];
  const loadersOf = ({ loaders }: ModuleState): string => loaders.map(({ file }) => file).join();
  return (
    build.before?.modules[module.key] ??
    namesakes.findLast((old) => loadersOf(old) === loadersOf(module)) ??
    namesakes[0]
  );
}

export function cameOutSame(build: Build, module: BuiltModule): boolean {
  return module.result !== "" && formerSelf(build, module)?.result === module.result;
}

/** For new modules that stand in front of every entry. The tool does not keep which plugin put them there. */
export function injectionOf(modules: BuiltModule[]): Change {
  const after = [...new Set(modules.map(({ file }) => file))].sort();
  const note = "A plugin or the dev server put this in front of every entry.";
  return { kind: "option", path: ["entry"], change: "added", after, note };
}

/** An identifier holds the module's type, its loaders and the place of their rules. */
export function causesOfRenaming(build: Build, module: BuiltModule): Change[] {
  const old = formerSelf(build, module);
  if (!old || module.key in (build.before?.modules ?? {})) return [];
  const manifest = old.type === module.type ? undefined : build.disk.manifestOf(module.file);
  const types = manifest
    ? editsOfFile(build, manifest).filter((change) => change.kind === "key" && change.path[0] === "type")
    : [];
  const moves = module.loaders.flatMap(({ file }, index) =>
    movesBetween(build, [old.loaders[index]?.file ?? ""], file),
  );
  const places = [...old.loaders, ...module.loaders].flatMap(({ optionsPath }) =>
    optionsPath ? [Number(optionsPath[2])] : [],
  );
  const keptLoaders = old.type === module.type && old.loaders.length === module.loaders.length && places.length > 0;
  const rules = originsWhere(build, ({ path }) => {
    const isAfterIts = keptLoaders && Number(path[2]) > Math.max(...places);
    return startsWithPath(path, ["module", "rules"]) && !path.slice(0, -1).includes("options") && !isAfterIts;
  });
  const found = [types, moves, rules, originsAt(build, ["resolveLoader"], ["experiments"])].find(
    (changes) => changes.length > 0,
  );
  if (!found) return [];
  // A loader's move is seen in the identifier. Which setting changed the rest of it is not.
  return [...(found === moves ? moves : found.map(asInferred)), ...editsOfFile(build, module.file)];
}

function movesBetween(build: Build, oldFiles: string[], file: string): Change[] {
  const now = installedPackageOf(file);
  const old = oldFiles
    .map(installedPackageOf)
    .find((other) => other?.name === now?.name && other?.folder !== now?.folder);
  return now && old ? [packageMove(build, old.folder, now.folder)] : [];
}

/** What made an import lead to this module, whatever the importer's code. `isSure` if it names this very file. */
export function causesOfRerouting(
  build: Build,
  importer: BuiltModule,
  module: BuiltModule,
): { changes: Change[]; isSure: boolean } {
  const { before, disk } = build;
  const oldFiles = (formerSelf(build, importer)?.imports ?? []).flatMap((key) => before?.modules[key]?.file ?? []);
  if (!before || oldFiles.includes(module.file)) return { changes: [], isSure: false };
  if (missingBefore(build).has(module.file))
    return { changes: [{ kind: "file", file: module.file, change: "added" }], isSure: true };
  const files = new Set(importer.imports.map((key) => build.modules.get(key)?.file));
  const lost = oldFiles.filter((file) => !files.has(file));
  const moves = movesBetween(build, lost, module.file);
  if (moves.length > 0) return { changes: moves, isSure: true };
  const folder = installedPackageOf(module.file)?.folder;
  const bump = folder === undefined ? undefined : packageChange(build, folder);
  if (bump?.change === "changed") return { changes: [bump], isSure: true };

  const removed = lost.filter((file) => !disk.file(file)).flatMap((file) => editsOfFile(build, file));
  const manifests = [importer.file, module.file, ...lost].flatMap((file) =>
    isInstalled(file) ? [] : (disk.manifestOf(file) ?? []),
  );
  const keys = [...new Set(manifests)]
    .flatMap((file) => editsOfFile(build, file))
    .filter((change) => change.kind === "key" && RESOLVING_KEYS.includes(change.path[0] ?? ""));
  const settings = [...keys, ...originsAt(build, ["resolve"], ["externals"])].map(asInferred);
  const naming = settings.filter(({ after }) =>
    JSON.stringify(after ?? "").includes(module.file.replace(/.*\/|\.\w+$/g, "")),
  );
  const found = [naming, removed, settings, bump ? [bump] : []].find((changes) => changes.length > 0);
  return { changes: found ?? [], isSure: false };
}

const missingBefore = keptFor(({ before }: Build) => new Set(before?.missing));
