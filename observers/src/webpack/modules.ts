import type { ModuleNotes } from "../bundler/notes.ts";
import { shortHash } from "../bundler/short-hash.ts";
import { OWN_FILES, OWN_FOLDERS, pathsIn } from "./snapshots.ts";
import type { Compilation, Module } from "./types.ts";

export const DEFINE = "webpack/DefinePlugin ";
const FILES = [...OWN_FILES, "managedFiles"] as const;

/** Undefined for a module that webpack or a plugin makes up, such as an external or extracted CSS. */
export function fileOf({ resource, resolveDependencies, options }: Partial<Module>): string | undefined {
  const source = resolveDependencies ? [options?.resource].flat()[0] : resource;
  if (!source) return undefined;
  if (source.startsWith("data:")) return `data:${shortHash(source)}`;
  // A NUL escapes a `#` or `?` that is part of the path.
  return source.replace(/(?<!\0)[?#].*/s, "").replaceAll("\0", "");
}

/** To be called when all modules are built, and before any is merged with another. */
export function noteModules(compilation: Compilation, modules: Iterable<Module>): ModuleNotes[] {
  const { moduleGraph } = compilation;
  const ids = new Map<Module, string>();
  for (const module of modules) if (module.resource || fileOf(module)) ids.set(module, module.identifier());
  /** Looks through the modules that have no file. */
  const reach = (module: Module | null, found: Set<string>, passed: Set<Module>): void => {
    if (!module || passed.has(module)) return;
    const id = ids.get(module);
    if (id !== undefined) return void found.add(id);
    passed.add(module);
    for (const connection of moduleGraph.getOutgoingConnections(module)) reach(connection.module, found, passed);
  };
  const startsOf = (points: Iterable<{ dependencies: object[] }>): Set<string> => {
    const found = new Set<string>();
    for (const { dependencies } of points)
      for (const dependency of dependencies) reach(moduleGraph.getModule(dependency), found, new Set());
    return found;
  };
  const [entries, injected] = [startsOf(compilation.entries.values()), startsOf([compilation.globalEntry])];

  return Array.from(ids, ([module, id]) => {
    const imports = new Set<string>();
    const passed = new Set([module]);
    for (const connection of moduleGraph.getOutgoingConnections(module)) reach(connection.module, imports, passed);
    const depends = dependenciesOf(module);
    const isContext = module.resolveDependencies !== undefined;
    return {
      id,
      file: fileOf(module) ?? id,
      ...(isContext && { pattern: String(module.options?.regExp) }),
      loaders: (module.loaders ?? []).map(({ loader, ident }) => ({ file: loader, optionsPath: optionsPathOf(ident) })),
      imports: [...imports],
      outputs: [],
      ...(entries.has(id) && { entry: true }),
      ...(injected.has(id) && { injected: true }),
      bytes: isContext ? 0 : module.size(),
      // Left empty for a context module: its result is the list of its imports.
      result: isContext ? "" : resultOf(module, depends.defines),
      depends,
      cacheable: isContext || module.buildInfo?.cacheable !== false,
    };
  });
}

function dependenciesOf({ buildInfo = {} }: Module): ModuleNotes["depends"] {
  const { snapshot, valueDependencies } = buildInfo;
  const defines: string[] = [];
  for (const key of valueDependencies?.keys() ?? []) if (key.startsWith(DEFINE)) defines.push(key.slice(DEFINE.length));
  return {
    files: snapshot ? pathsIn(snapshot, FILES) : [...(buildInfo.fileDependencies ?? [])],
    folders: snapshot ? pathsIn(snapshot, OWN_FOLDERS) : [...(buildInfo.contextDependencies ?? [])],
    missing: snapshot ? pathsIn(snapshot, ["missingExistence"]) : [...(buildInfo.missingDependencies ?? [])],
    defines,
  };
}

/** webpack's own hash is of the loaders' output, in which defines are not yet replaced. */
function resultOf({ buildInfo = {} }: Module, defines: string[]): string {
  const { hash = "", valueDependencies } = buildInfo;
  if (defines.length === 0) return hash;
  return shortHash(JSON.stringify([hash, defines.map((name) => valueDependencies?.get(DEFINE + name))]));
}

/** `ruleSet[1].rules[2].use[0]` is `module.rules.2.use.0.options`. */
function optionsPathOf(ident: string | null | undefined): string[] | undefined {
  const place = /^ruleSet\[1\]\.(rules.*)/.exec(ident ?? "")?.[1];
  return place === undefined ? undefined : ["module", ...(place.match(/\w+/g) ?? []), "options"];
}
