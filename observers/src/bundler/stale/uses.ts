import path from "node:path";
import { append } from "@culprit/engine/lists";
import { valueAt } from "@culprit/engine/model";
import { isInside, isInstalled, toSystemPath } from "@culprit/engine/system";
import type { ModuleNotes } from "../notes.ts";
import type { Input, Inputs } from "./inputs.ts";
import { babelUsesBrowsers, browserslistInputs, esbuildInputs, variableMatters } from "./known-readers.ts";
import type { TracedInput } from "./traced-inputs.ts";

/** A module rests on an input that the tool does not check before it reuses the module. */
export interface Use {
  module: ModuleNotes;
  input: Input;
  /** The loader's name. An installed file has none: it is the module's own source. */
  reader?: string;
  inferred?: true;
}

export function* uncheckedUses(inputs: Inputs, traced: TracedInput[]): Generator<Use> {
  const { modules } = inputs.notes;
  for (const module of modules)
    for (const file of new Set([module.file, ...module.depends.files].map((each) => inputs.pathOf(each))))
      if (isInstalled(file) && !file.endsWith("/package.json")) yield { module, input: { kind: "file", file } };
  for (const use of [...knownUses(inputs), ...tracedUses(inputs, traced)]) if (!isDeclared(inputs, use)) yield use;
}

function isDeclared({ root }: Inputs, { module, input }: Use): boolean {
  if (!("file" in input)) return false;
  const file = toSystemPath(root, input.file);
  const { files, missing, folders } = module.depends;
  const isInFolder = folders.some((folder) => isInside(folder, file));
  return file === module.file || files.includes(file) || missing.includes(file) || isInFolder;
}

function* knownUses(inputs: Inputs): Generator<Use> {
  const { modules, options, traced } = inputs.notes;
  const browsers = browserslistInputs(inputs);
  // browserslist reads this variable just when it is asked to find the project's list.
  const askers = new Set(
    traced.flatMap((read) => (read.kind === "env" && read.name === "BROWSERSLIST" ? [read.loader] : [])),
  );
  for (const module of modules) {
    for (const { file, optionsPath } of module.loaders) {
      const reader = inputs.nameOf(file);
      const given = optionsPath && valueAt(options, optionsPath);
      if (optionsPath) yield { module, reader, input: { kind: "option", path: optionsPath } };
      const usesBrowsers = reader === "babel-loader" ? babelUsesBrowsers(inputs, module) : askers.has(file);
      const known = reader === "esbuild-loader" ? esbuildInputs(inputs, module, given) : usesBrowsers ? browsers : [];
      for (const input of known) yield { module, reader, input, inferred: true };
    }
  }
}

function* tracedUses(inputs: Inputs, traced: TracedInput[]): Generator<Use> {
  const byId = new Map(inputs.notes.modules.map((module) => [module.id, module]));
  const byLoader = new Map<string, ModuleNotes[]>();
  for (const module of inputs.notes.modules) for (const { file } of module.loaders) append(byLoader, file, module);

  for (const { input, read, inferred } of traced) {
    if (read.loader === undefined) continue;
    const reader = inputs.nameOf(read.loader);
    if (reader === "esbuild-loader" && "file" in input) continue;
    const library = inputs.nameOf(read.reader);
    const all = byLoader.get(read.loader) ?? [];
    const seen = read.modules.flatMap((id) => byId.get(id) ?? []);
    // A library that works through a queue may read one module's file during another's turn.
    const isMisplaced = (): boolean =>
      isInstalled(inputs.pathOf(read.reader)) && all.some((module) => isDeclared(inputs, { module, input }));
    if (!read.shared && isMisplaced()) continue;
    const isFound = read.kind === "file" && isInstalled(inputs.pathOf(read.reader));
    for (const module of read.shared ? (isFound ? governedBy(read.path, all) : all) : seen)
      if (input.kind !== "env" || variableMatters(inputs, module, library, input.name))
        yield { module, reader, input, inferred };
  }
}

/** A config that a library finds holds for the files below it. One that has none below it was named in an option. */
function governedBy(config: string, modules: ModuleNotes[]): ModuleNotes[] {
  const folder = path.dirname(config);
  const below = modules.filter(({ file }) => isInside(folder, file));
  return below.length > 0 ? below : modules;
}
