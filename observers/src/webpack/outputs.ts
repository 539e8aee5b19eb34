import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Diagnostic } from "@culprit/engine/model";
import type { ModuleNotes, OutputNotes } from "../bundler/notes.ts";
import { shortHash } from "../bundler/short-hash.ts";
import { fileOf } from "./modules.ts";
import type { AssetInfo, Chunk, Compilation, Module, Problem } from "./types.ts";

/** By source, so that a watcher hashes only what is new. */
const hashes = new WeakMap<object, string>();

/** To be called before they are written, since webpack then forgets their content. Fills in the modules' `outputs`. */
export function noteOutputs(compilation: Compilation, modules: Map<string, ModuleNotes>): OutputNotes[] {
  const placeOf = (name: string): string => path.resolve(compilation.compiler.outputPath, name.replace(/[?#].*/, ""));
  const chunkOf = new Map<string, Pick<OutputNotes, "chunk" | "entry" | "standIn" | "role">>();
  const byFile = new Map(Array.from(modules.values(), (notes) => [notes.file, notes]));
  // Extracted CSS has no file of its own, but knows the one that it came from.
  const notesOf = (module: Module): ModuleNotes | undefined =>
    modules.get(module.identifier()) ?? byFile.get(module.nameForCondition() ?? "");

  const isVisited = compilation.compiler.options.mode !== "development";

  for (const chunk of compilation.chunks) {
    const files = Array.from(chunk.files, placeOf).filter((file) => !file.includes(".hot-update."));
    for (const outer of compilation.chunkGraph?.getChunkModulesIterable(chunk) ?? []) {
      const ids = isVisited && `${compilation.chunkGraph?.getModuleId?.(outer) ?? ""} in ${chunk.id ?? ""}`;
      for (const module of outer.modules ?? [outer]) {
        const { filename } = module.buildInfo ?? {};
        const notes = notesOf(module);
        if (!notes) continue;
        notes.outputs.push(...files, ...(filename ? [placeOf(filename)] : []));
        if (ids) (notes.outputIds ??= []).push(ids);
      }
    }
    const dependency = compilation.entries.get(chunk.name ?? "")?.dependencies.at(-1);
    const entry = dependency && compilation.moduleGraph.getModule(dependency);
    const entryFile = entry ? (fileOf(entry) ?? entry.nameForCondition() ?? undefined) : undefined;
    const about = { chunk: chunk.name ?? undefined, entry: entryFile, standIn: String(chunk.id), role: roleOf(chunk) };
    for (const name of chunk.files) chunkOf.set(name, about);
  }

  return compilation
    .getAssets()
    .filter(({ info }) => !info.hotModuleReplacement)
    .map(({ name, source, info }) => {
      const hash = hashes.get(source) ?? contentHash(source);
      hashes.set(source, hash);
      const standIn = info.sourceFilename && path.parse(info.sourceFilename.replace(/[?#].*/, "")).name;
      return { file: placeOf(name), standIn, ...chunkOf.get(name), hashes: hashesIn(info), bytes: source.size(), hash };
    });
}

function roleOf(chunk: Chunk): OutputNotes["role"] {
  if (chunk.hasRuntime()) return "runtime";
  return chunk.name || chunk.canBeInitial() ? undefined : "unnamed";
}

/** Undefined where it names none, since a plugin may hash a name and not say so. */
function hashesIn({ contenthash, chunkhash, modulehash, fullhash }: AssetInfo): string[] | undefined {
  const all = [contenthash, chunkhash, modulehash, fullhash].flatMap((each) => each || []);
  return all.length > 0 ? all : undefined;
}

/** A plugin's own asset may have only `source`, and one that was written in an earlier build only its size. */
function contentHash(source: { buffer?(): Buffer; source(): string | Buffer }): string {
  try {
    return shortHash(source.buffer?.() ?? source.source());
  } catch {
    return "";
  }
}

/** Those of child compilations too. */
export function noteProblems(compilation: Compilation, kind: "errors" | "warnings"): Diagnostic[] {
  return [
    ...compilation[kind].map(diagnosticOf),
    ...compilation.children.flatMap((child) => noteProblems(child, kind)),
  ];
}

export function diagnosticOf(problem: Problem | string): Diagnostic {
  if (typeof problem === "string") return { message: stripVTControlCharacters(problem) };
  // The place is one in what the loaders gave, which is the source only where there are none.
  const hasLoaders = problem.module?.identifier().includes("!");
  const { line, column } = (hasLoaders ? undefined : problem.loc?.start) ?? {};
  return {
    message: stripVTControlCharacters(problem.message ?? "").trim(),
    file: problem.module ? fileOf(problem.module) : undefined,
    ...(line ? { line, ...(column !== undefined && { column: column + 1 }) } : {}),
  };
}
