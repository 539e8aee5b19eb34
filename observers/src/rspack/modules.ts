import { groupBy } from "@culprit/engine/lists";
import type { Json } from "@culprit/engine/model";
import type { ModuleNotes } from "../bundler/notes.ts";
import { shortHash } from "../bundler/short-hash.ts";
import { fileOf } from "../webpack/modules.ts";
import { definesIn } from "./defines.ts";
import { optionsPathOf } from "./rules.ts";
import type { Compilation, Module, Rspack } from "./types.ts";

export interface Setting {
  rspack: Rspack;
  options: Json;
  defines: Record<string, string>;
}

/** All but its place in the graph. Undefined for a module that has no file, such as an external or extracted CSS. */
export function noteModule(module: Module, { rspack, options, defines }: Setting): ModuleNotes | undefined {
  const id = module.identifier();
  const isContext = module instanceof rspack.ContextModule;
  const file = fileOf({ resource: isContext ? id.split("|")[0] : module.resource });
  if (file === undefined) return undefined;
  const code = module.originalSource()?.buffer() ?? Buffer.alloc(0);
  const used = module.type.startsWith("javascript/") ? definesIn(code, Object.keys(defines)) : [];
  const { fileDependencies, contextDependencies, missingDependencies } = module.buildInfo;
  return {
    id,
    file,
    ...(isContext && { pattern: /\|(\/.*\/[a-z]*)(\||$)/.exec(id)?.[1] ?? "" }),
    loaders: (module.loaders ?? []).map(({ loader }) => {
      const [path = loader, ident] = loader.split("?").filter(Boolean);
      return { file: path, optionsPath: optionsPathOf(options, path, ident) };
    }),
    imports: [],
    outputs: [],
    bytes: code.length,
    // The code is the loaders', in which defines are not yet replaced.
    result: isContext ? "" : shortHash(JSON.stringify([shortHash(code), used.map((name) => defines[name])])),
    depends: {
      files: [...fileDependencies],
      folders: [...contextDependencies],
      missing: [...missingDependencies],
      defines: used,
    },
    cacheable: true,
  };
}

/** Fills in `imports`, `entry` and `injected`, looking through the modules that have no file. */
export function linkModules(compilation: Compilation, modules: Module[], noted: Map<string, ModuleNotes>): void {
  const { moduleGraph } = compilation;
  const importsOf = (module: Module): (Module | null)[] =>
    Array.from(moduleGraph.getOutgoingConnections(module), (connection) => connection.module);
  const reach = (targets: (Module | null)[], passed: Set<string>): ModuleNotes[] =>
    targets.flatMap((target) => {
      const id = target?.identifier();
      if (!target || id === undefined || passed.has(id)) return [];
      passed.add(id);
      return noted.get(id) ?? reach(importsOf(target), passed);
    });
  for (const module of modules) {
    const notes = noted.get(module.identifier());
    if (notes) notes.imports = reach(importsOf(module), new Set([notes.id])).map(({ id }) => id);
  }
  const entries = [...compilation.entries.values()].flatMap(({ dependencies }) => dependencies);
  const entryModules = entries.map((dependency) => moduleGraph.getModule(dependency));
  for (const notes of reach(entryModules, new Set())) notes.entry = true;

  // Rspack does not list these, so it is asked how it reached each module that nothing else accounts for.
  const imported = new Set([...noted.values()].flatMap(({ imports }) => imports));
  for (const module of modules) {
    const notes = noted.get(module.identifier());
    if (!notes || notes.entry || imported.has(notes.id)) continue;
    const ways = moduleGraph.getIncomingConnections(module);
    if (ways.some(({ originModule, dependency }) => !originModule && dependency.type === "entry"))
      notes.injected = true;
  }
}

/** What a loader runs while it compiles, as CSS extraction does, is in no graph. Its user declares its file. */
export function linkExecuted(executed: ModuleNotes[], users: ModuleNotes[]): void {
  const byFile = groupBy(executed, ({ file }) => file);
  for (const notes of executed) notes.executed = true;
  for (const user of users)
    user.imports.push(...user.depends.files.flatMap((file) => byFile.get(file) ?? []).map(({ id }) => id));
}
