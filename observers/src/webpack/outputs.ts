import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Diagnostic } from "@culprit/engine/model";
import type { ModuleNotes, OutputNotes } from "../bundler/notes.ts";
import { fileOf, shortHash } from "./modules.ts";
import type { Compilation, Module, Problem } from "./types.ts";

/** By source, so that a watcher hashes only what is new. */
const hashes = new WeakMap<object, string>();

/** To be called before they are written, since webpack then forgets their content. Fills in the modules' `outputs`. */
export function noteOutputs(compilation: Compilation, modules: Map<string, ModuleNotes>): OutputNotes[] {
  const placeOf = (name: string): string => path.resolve(compilation.compiler.outputPath, name.replace(/[?#].*/, ""));
  const chunkOf = new Map<string, Pick<OutputNotes, "chunk" | "entry">>();
  const byFile = new Map(Array.from(modules.values(), (notes) => [notes.file, notes]));
  // Extracted CSS has no file of its own, but knows the one that it came from.
  const notesOf = (module: Module): ModuleNotes | undefined =>
    modules.get(module.identifier()) ?? byFile.get(module.nameForCondition() ?? "");

  for (const chunk of compilation.chunks) {
    const files = Array.from(chunk.files, placeOf).filter((file) => !file.includes(".hot-update."));
    for (const outer of compilation.chunkGraph?.getChunkModulesIterable(chunk) ?? []) {
      for (const module of outer.modules ?? [outer]) {
        const { filename } = module.buildInfo ?? {};
        notesOf(module)?.outputs.push(...files, ...(filename ? [placeOf(filename)] : []));
      }
    }
    const dependency = compilation.entries.get(chunk.name ?? "")?.dependencies.at(-1);
    const entry = dependency && compilation.moduleGraph.getModule(dependency);
    const entryFile = entry ? (fileOf(entry) ?? entry.nameForCondition() ?? undefined) : undefined;
    for (const name of chunk.files) chunkOf.set(name, { chunk: chunk.name ?? undefined, entry: entryFile });
  }

  return compilation
    .getAssets()
    .filter(({ info }) => !info.hotModuleReplacement)
    .map(({ name, source }) => {
      const hash = hashes.get(source) ?? contentHash(source);
      hashes.set(source, hash);
      return { file: placeOf(name), ...chunkOf.get(name), bytes: source.size(), hash };
    });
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
