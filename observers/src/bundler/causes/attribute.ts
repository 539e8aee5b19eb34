import { groupBy } from "@culprit/engine/lists";
import { type Change, subjectId } from "@culprit/engine/model";
import type { Build, BuiltModule } from "../build.ts";
import { coldStart, gapInRecord, overwriting } from "./cache-event.ts";
import { editsOfFile } from "./files.ts";
import { causesOfCached, editsOfModule, originsOfLoaderOptions } from "./modules.ts";
import { cameOutSame, causesOfRenaming, causesOfRerouting, formerSelf, injectionOf } from "./newcomers.ts";
import { originsAt } from "./options.ts";
import { withInstallFolded } from "./packages.ts";

export interface Attribution {
  change: Change;
  modules: Set<BuiltModule>;
  /** Set where it dropped the whole cache. */
  triggers?: Change[];
}

const EVICTED: Change = {
  kind: "cache",
  name: "evicted",
  note: "They were compiled before, but the cache did not hold them.",
};

/** Gives each rebuilt module to its causes. One that is left out has none that is known. */
export function attribute(build: Build): Attribution[] {
  const cold = coldStart(build);
  const overwritten = overwriting(build);
  const gap = gapInRecord(build);
  const triggers = new Set(cold?.triggers.map(subjectId));
  const causes = new Map<BuiltModule, Change[]>();
  const give = (module: BuiltModule, changes: Change[]): boolean => {
    const apart = withInstallFolded(build, changes).filter((change) => !triggers.has(subjectId(change)));
    if (apart.length > 0) causes.set(module, apart);
    return apart.length > 0;
  };
  const wasThere = ({ key }: BuiltModule): boolean => {
    const old = build.before?.modules[key];
    return old !== undefined && !old.absentFor;
  };

  for (const module of build.rebuilt) {
    const isCached = !cold && !overwritten && !module.why?.some(({ kind }) => kind === "not-cached");
    if (give(module, isCached ? causesOfCached(build, module) : editsThatCount(build, module))) continue;
    // Where the cache was dropped, a new identifier cost nothing more.
    if (!cold || !cameOutSame(build, module)) give(module, causesOfRenaming(build, module));
  }
  const rerouted = followImports(build, causes, (module, changes) => !wasThere(module) && give(module, changes));

  const attributions = new Map<string, Attribution>();
  const entryOf = (change: Change): Attribution => {
    // Two copies of a package can change in different ways.
    const id = subjectId(change) + (change.kind === "package" ? JSON.stringify([change.before, change.after]) : "");
    if (!attributions.has(id)) attributions.set(id, { change, modules: new Set() });
    return attributions.get(id) as Attribution;
  };
  if (cold) Object.assign(entryOf(cold.event), cold.triggers.length > 0 && { triggers: cold.triggers });
  if (gap) entryOf(gap);
  for (const module of build.rebuilt) {
    const wasLost =
      module.key in (build.before?.modules ?? {}) && module.why?.some(({ kind }) => kind === "not-cached");
    const fallback = cold?.event ?? overwritten ?? gap ?? (wasLost ? EVICTED : undefined);
    for (const change of causes.get(module) ?? (fallback ? [fallback] : [])) entryOf(change).modules.add(module);
  }
  for (const change of rerouted) if (!triggers.has(subjectId(change))) entryOf(change);
  return [...attributions.values()];
}

/** For a module that was not cached: what would have had it compiled with a cache, or gave it another result. */
function editsThatCount(build: Build, module: BuiltModule): Change[] {
  if (!cameOutSame(build, module)) return [...editsOfModule(build, module), ...originsOfLoaderOptions(build, module)];
  if (!(module.key in (build.before?.modules ?? {}))) return [];
  return build.notes.cache.type === "filesystem" ? editsOfModule(build, module) : editsOfFile(build, module.file);
}

/** A new module belongs to what brought it in. Gives the changes that led an unchanged import elsewhere. */
function followImports(
  build: Build,
  causes: Map<BuiltModule, Change[]>,
  give: (module: BuiltModule, changes: Change[]) => boolean,
): Change[] {
  if (!build.before) return [];
  const isOpen = (module: BuiltModule): boolean => module.why !== undefined && !causes.has(module);
  const importsOf = ({ imports }: BuiltModule): BuiltModule[] => imports.flatMap((key) => build.modules.get(key) ?? []);
  const rerouted: Change[] = [];
  for (const importer of build.modules.values()) {
    const old = formerSelf(build, importer);
    if (!old || importer.pattern !== undefined || old.imports.join() === importer.imports.join()) continue;
    const isUnchanged = old.result === importer.result;
    for (const module of importsOf(importer)) {
      const { changes, isSure } = causesOfRerouting(build, importer, module);
      if (isUnchanged) rerouted.push(...changes);
      if (isOpen(module) && (isSure || isUnchanged)) give(module, changes);
    }
  }

  // What a loader runs is no import, but shares its file with the module that the loader compiles.
  const open = groupBy(build.rebuilt.filter(isOpen), ({ file }) => file);
  const spread = (): void => {
    const reached = new Map(causes);
    for (const [importer, changes] of reached) {
      // Through a module that came back from the cache, too.
      const next = [...importsOf(importer), ...(open.get(importer.file) ?? [])];
      for (const module of next.filter((candidate) => !reached.has(candidate))) {
        const isBack = !module.why && build.before?.modules[module.key]?.absentFor !== undefined;
        if (isBack || (isOpen(module) && give(module, changes))) reached.set(module, changes);
      }
    }
  };
  spread();
  const entries = [originsAt(build, ["entry"], ["context"]), originsAt(build, ["plugins"], ["resolve"], ["devServer"])];
  for (const module of build.rebuilt)
    if (module.notes.entry && isOpen(module)) give(module, entries.find((changes) => changes.length > 0) ?? []);
  spread();
  const injected = build.rebuilt.filter((module) => module.notes.injected && isOpen(module));
  const injection = injectionOf(injected);
  for (const module of injected) give(module, [injection]);
  spread();
  return rerouted;
}
