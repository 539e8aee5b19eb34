import { PhaseClock, SharedClock } from "../bundler/clock.ts";
import type { ModuleNotes, OutputNotes } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";
import { type Findings, FIRST, followPhases, LAST, NAME } from "../webpack/build.ts";
import { noteOutputs, noteProblems } from "../webpack/outputs.ts";
import type { Compilation as WebpackCompilation } from "../webpack/types.ts";
import { linkExecuted, linkModules, noteModule, type Setting } from "./modules.ts";
import type { Compilation, Module, Stats, StatsModule } from "./types.ts";

const ALL_MODULES = { modules: true, nestedModules: true, orphanModules: true, dependentModules: true };
const UNCUT = { modulesSpace: Infinity, nestedModulesSpace: Infinity };

/** Chunks, assets and problems are shaped as webpack's. */
const asWebpack = (compilation: Compilation): WebpackCompilation => compilation as unknown as WebpackCompilation;

/** Follows one build, through its main compilation and all children. */
export class BuildWatch {
  readonly clock = new PhaseClock();
  readonly #link: Link;
  readonly #setting: Setting;
  readonly #modules = new Map<string, ModuleNotes>();
  readonly #inGraph = new Set<string>();
  readonly #spent = new Map<string, number>();
  readonly #compiling = new SharedClock<string>();
  #outputs: OutputNotes[] = [];

  constructor(link: Link, setting: Setting) {
    this.#link = link;
    this.#setting = setting;
    this.clock.enter("start");
  }

  followPhases(compilation: Compilation): void {
    followPhases(this.clock, asWebpack(compilation));
  }

  followModules(compilation: Compilation): void {
    const { guard } = this.#link;
    const { buildModule, succeedModule, finishModules } = compilation.hooks;
    buildModule.tap(FIRST, (module) => guard(() => this.#begin(module.identifier())));
    // It fires for a module that failed, too.
    succeedModule.tap(NAME, (module) => guard(() => this.#end(module)));
    finishModules.tap(LAST, (modules) => guard(() => this.#noteGraph(compilation, [...modules])));
  }

  willEmit(compilation: Compilation): void {
    this.clock.enter("write output");
    this.#outputs = noteOutputs(asWebpack(compilation), this.#modules);
  }

  findings(stats: Stats): Findings {
    const { compilation } = stats;
    const modules = [...this.#modules.values()];
    linkExecuted(
      modules.filter(({ id }) => !this.#inGraph.has(id)),
      modules.filter(({ id }) => this.#inGraph.has(id)),
    );
    // Only the stats tell what may not be cached, and that is among what was built.
    if (this.#spent.size > 0) this.#noteFlags(stats.toJson({ all: false, ...ALL_MODULES, ...UNCUT }).modules);
    for (const [id, ms] of this.#spent) {
      const notes = this.#modules.get(id);
      if (notes) notes.rebuilt = { ms, why: [] };
    }
    return {
      modules,
      outputs: this.#outputs,
      errors: noteProblems(asWebpack(compilation), "errors"),
      warnings: noteProblems(asWebpack(compilation), "warnings"),
      defines: this.#setting.defines,
      missing: [...compilation.missingDependencies].filter((file) => !file.includes("node_modules")),
    };
  }

  #begin(id: string): void {
    this.#spent.set(id, this.#spent.get(id) ?? 0);
    this.#compiling.start(id);
  }

  #end(module: Module): void {
    const id = module.identifier();
    this.#spent.set(id, (this.#spent.get(id) ?? 0) + this.#compiling.stop(id));
    this.#note(module);
  }

  #note(module: Module): void {
    const notes = noteModule(module, this.#setting);
    if (notes) this.#modules.set(notes.id, notes);
  }

  #noteGraph(compilation: Compilation, modules: Module[]): void {
    for (const module of modules) {
      const id = module.identifier();
      this.#inGraph.add(id);
      if (!this.#modules.has(id)) this.#note(module);
    }
    linkModules(compilation, modules, this.#modules);
  }

  #noteFlags(modules: StatsModule[] = []): void {
    for (const { identifier = "", cacheable, modules: inner } of modules) {
      const notes = this.#modules.get(identifier);
      if (notes && cacheable === false) notes.cacheable = false;
      this.#noteFlags(inner);
    }
  }
}
