import path from "node:path";
import { digest, installedPackageOf, isInstalled, isOutside, toProjectPath } from "@culprit/engine/system";
import { valueAt } from "@culprit/engine/model";
import type { Recollection } from "../observer.ts";
import { readConfigFiles } from "../record/config-files.ts";
import { Disk } from "./disk.ts";
import type { BundlerNotes, Difference, ModuleNotes } from "./notes.ts";
import { keptOptions } from "./options.ts";
import type { BundlerState, ModuleState } from "./state.ts";
import { type Variables, variablesIn } from "./variables.ts";

/** After that many builds, an absent module is taken to have left the project. */
const LONGEST_ABSENCE = 100;
const TARGETS_KEPT = 6;
/** webpack takes defaults from these, without depending on them. */
const DEFAULTS_FROM = ["package.json", ".browserslistrc", "browserslist"];

export interface BuiltModule extends ModuleState {
  key: string;
  notes: ModuleNotes;
  /** Set where it was compiled in this build. */
  why: Difference[] | undefined;
}

/** One build in the project's terms, beside the one before it. */
export class Build {
  readonly notes: BundlerNotes;
  readonly root: string;
  readonly disk: Disk;
  readonly variables: Variables;
  /** The last observed build, whether or not the tool's cache is still in step with it. */
  readonly previous: Recollection<BundlerState> | undefined;
  /** Its state. Undefined for the baseline, and after a build that was not observed. */
  readonly before: BundlerState | undefined;
  readonly now: BundlerState;
  readonly modules: Map<string, BuiltModule>;
  readonly rebuilt: BuiltModule[];
  readonly #paths = new Map<string, string>();
  readonly #keys = new Map<string, string>();

  constructor(notes: BundlerNotes, root: string, previous: Recollection<BundlerState> | undefined) {
    this.notes = notes;
    this.root = root;
    this.previous = previous;
    this.before = notes.cache.writer === null ? undefined : previous?.state;
    this.disk = new Disk(root, notes.startedAt, previous?.state.files);
    this.variables = variablesIn(notes, root);
    this.modules = new Map(notes.modules.map((module) => [this.moduleKey(module.id), this.#built(module)]));
    this.rebuilt = [...this.modules.values()].filter(({ why }) => why);
    this.now = this.#state();
  }

  /** A project path. */
  readonly pathOf = (file: string): string => {
    let known = this.#paths.get(file);
    if (known === undefined)
      this.#paths.set(file, (known = path.isAbsolute(file) ? toProjectPath(this.root, file) : file));
    return known;
  };

  /** The same wherever the project lies. It is a hash, since an identifier can hold a loader's options. */
  readonly moduleKey = (id: string): string => {
    let known = this.#keys.get(id);
    if (known === undefined) this.#keys.set(id, (known = digest(id.replaceAll(this.root, "."))));
    return known;
  };

  /** Whether the tool had nothing to reuse. */
  get isCold(): boolean {
    const { type, dropped, earlierBuilds } = this.notes.cache;
    return type === "none" || dropped !== undefined || (type === "memory" && earlierBuilds === 0);
  }

  #built(notes: ModuleNotes): BuiltModule {
    const { id, pattern, depends, rebuilt } = notes;
    const key = this.moduleKey(id);
    const imports = notes.imports.map(this.moduleKey);
    return {
      key,
      notes,
      why: rebuilt?.why,
      file: this.pathOf(notes.file),
      type: /^([a-z]+(?:\/[a-z]+)?)\|/.exec(id)?.[1],
      pattern,
      executed: notes.executed,
      loaders: notes.loaders.map((loader) => ({ ...loader, file: this.pathOf(loader.file) })),
      imports,
      result: pattern === undefined ? notes.result : digest(imports.toSorted().join()),
      depends: {
        files: depends.files.map(this.pathOf),
        folders: depends.folders.map(this.pathOf),
        missing: depends.missing.map(this.pathOf),
        defines: depends.defines,
      },
      ms: rebuilt?.ms ?? this.previous?.state.modules[key]?.ms ?? 0,
    };
  }

  #state(): BundlerState {
    const { notes, disk, pathOf } = this;
    const old = this.previous?.state;
    const { cache } = notes;
    const buildDependencies = cache.buildDependencies
      ? { files: cache.buildDependencies.files.map(pathOf), packages: cache.buildDependencies.packages.map(pathOf) }
      : (old?.buildDependencies ?? { files: [], packages: [] });
    const settings = new Set([
      ...DEFAULTS_FROM,
      ...buildDependencies.files,
      ...[...notes.configFiles, ...(notes.loaded ?? [])].map(pathOf).filter((file) => !isOutside(file)),
    ]);
    const watched = new Set(settings);
    const modules: BundlerState["modules"] = {};
    const folders: BundlerState["folders"] = {};
    for (const { key, notes: _notes, why: _why, ...module } of this.modules.values()) {
      modules[key] = module;
      const manifest = isInstalled(module.file) ? undefined : disk.manifestOf(module.file);
      if (manifest) settings.add(manifest);
      for (const file of module.depends.files) if (file !== module.file) settings.add(file);
      for (const file of [module.file, ...module.loaders.map((loader) => loader.file)]) watched.add(file);
      for (const folder of module.depends.folders) {
        const listed = isInstalled(folder) || folder in folders ? undefined : disk.list(folder);
        if (listed) folders[folder] = listed;
      }
    }
    const paths = new Set([...watched, ...settings, ...Object.values(folders).flat()]);
    const packageFolders = new Set(buildDependencies.packages);
    for (const file of paths) packageFolders.add(installedPackageOf(file)?.folder ?? "");
    packageFolders.delete("");
    const packages = [...packageFolders].flatMap((folder) => {
      const found = disk.package(folder);
      return found ? [[folder, found] as const] : [];
    });
    const kept = keptOptions(notes, this.variables, old);
    const goal = [["target"], ["entry"], ["output", "path"], ["output", "filename"]].map((at) =>
      valueAt(notes.options, at),
    );
    const target = digest(JSON.stringify([notes.configFiles.map(pathOf), goal]).replaceAll(this.root, "."));
    const writingMs = notes.phases.find(({ name }) => name === "write cache")?.ms ?? 0;
    return this.#withAbsent({
      place: digest(this.root),
      files: Object.fromEntries(Array.from(paths, (file) => [file, disk.file(file)])),
      values: readConfigFiles(
        this.root,
        [...settings].filter((file) => disk.isConfig(file)),
      ),
      folders,
      packages: Object.fromEntries(packages),
      modules,
      ...kept,
      missing: (notes.missing ?? []).map(pathOf),
      buildDependencies,
      hadCache: cache.location !== undefined && disk.list(pathOf(cache.location))?.length !== 0,
      leftOpen: cache.leftOpen,
      installedAt: disk.installedAt(),
      coldMs: this.isCold && notes.errors.length === 0 ? notes.durationMs - writingMs : old?.coldMs,
      targets: [...new Set([target, ...(old?.targets ?? [])])].slice(0, TARGETS_KEPT),
    });
  }

  /** The tool's cache still holds absent modules, with their files as they were. */
  #withAbsent(state: BundlerState): BundlerState {
    const { before } = this;
    if (!before || (this.isCold && this.notes.errors.length === 0)) return state;
    for (const [key, module] of Object.entries(before.modules)) {
      const absentFor = (module.absentFor ?? 0) + 1;
      if (key in state.modules || absentFor > LONGEST_ABSENCE) continue;
      // Rspack keeps no module that has left the graph.
      if (this.notes.tool === "rspack" && !module.executed && this.modules.size > 0) continue;
      state.modules[key] = { ...module, absentFor };
      for (const file of module.depends.files) {
        if (file in state.files) continue;
        state.files[file] = before.files[file] ?? null;
        if (before.values[file] !== undefined) state.values[file] = before.values[file];
        const folder = installedPackageOf(file)?.folder ?? "";
        if (before.packages[folder]) state.packages[folder] ??= before.packages[folder];
      }
    }
    return state;
  }
}
