import { append } from "@culprit/engine/lists";
import { PhaseClock, SharedClock } from "../bundler/clock.ts";
import type { BundlerNotes, Difference, ModuleNotes, OutputNotes } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";
import { DEFINE, noteModules } from "./modules.ts";
import { noteOutputs, noteProblems } from "./outputs.ts";
import { rebuildJudge } from "./rebuilds.ts";
import type { Compilation, LoaderContext, Module } from "./types.ts";
import { onOptOut } from "./uncacheable.ts";

export const NAME = "Culprit";
export const FIRST = { name: NAME, stage: -1e9 };
export const LAST = { name: NAME, stage: 1e9 };
/** `Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE`. */
const MINIFYING = 400;

export type Findings = Pick<BundlerNotes, "modules" | "outputs" | "errors" | "warnings" | "defines" | "missing">;

export function followPhases(clock: PhaseClock, { hooks }: Compilation): void {
  const enter = (name: string) => (): void => clock.enter(name);
  clock.enter("compile");
  hooks.finishModules.tap(LAST, enter("link"));
  hooks.processAssets.tap(FIRST, enter("plugins"));
  hooks.processAssets.tap({ name: NAME, stage: MINIFYING - 1 }, enter("minify"));
  hooks.processAssets.tap({ name: NAME, stage: MINIFYING + 1 }, enter("plugins"));
}

/** Follows one build, through its main compilation and all children. */
export class BuildWatch {
  readonly clock = new PhaseClock();
  readonly #link: Link;
  readonly #modules = new Map<string, ModuleNotes>();
  readonly #rebuilt = new Map<string, { ms: number; why: Difference[] }>();
  readonly #optOuts = new Map<string, string[]>();
  readonly #judging: Promise<unknown>[] = [];
  readonly #compiling = new SharedClock<Module>();
  #outputs: OutputNotes[] = [];

  constructor(link: Link) {
    this.#link = link;
    this.clock.enter("start");
  }

  followPhases(compilation: Compilation): void {
    followPhases(this.clock, compilation);
  }

  followModules(compilation: Compilation): void {
    const { guard } = this.#link;
    const { hooks } = compilation;
    const judge = rebuildJudge(compilation);
    const begin = (module: Module): void => {
      const rebuilt = this.#rebuilt.get(module.identifier()) ?? { ms: 0, why: [] };
      this.#rebuilt.set(module.identifier(), rebuilt);
      this.#compiling.start(module);
      const why = judge(module);
      if (Array.isArray(why)) rebuilt.why.push(...why);
      else this.#judging.push(why.then((found) => rebuilt.why.push(...found)).catch(() => {}));
    };
    const end = (module: Module): void => {
      const rebuilt = this.#rebuilt.get(module.identifier());
      if (rebuilt) rebuilt.ms += this.#compiling.stop(module);
    };
    const watchLoaders = (context: LoaderContext, module: Module): void => {
      const id = module.identifier();
      if (Number(module.loaders?.length) > 1) onOptOut(context, (loader) => append(this.#optOuts, id, loader));
    };
    const loading = compilation.compiler.webpack?.NormalModule.getCompilationHooks(compilation).loader;
    loading?.tap(NAME, (context, module) => guard(() => watchLoaders(context, module)));
    hooks.buildModule.tap(FIRST, (module) => guard(() => begin(module)));
    hooks.succeedModule.tap(NAME, (module) => guard(() => end(module)));
    hooks.failedModule.tap(NAME, (module) => guard(() => end(module)));
    hooks.finishModules.tap(LAST, (modules) =>
      guard(() => {
        for (const notes of noteModules(compilation, modules)) this.#modules.set(notes.id, notes);
      }),
    );
  }

  willEmit(compilation: Compilation): void {
    this.clock.enter("write output");
    this.#outputs = noteOutputs(compilation, this.#modules);
  }

  async findings(compilation: Compilation): Promise<Findings> {
    await Promise.all(this.#judging);
    const defines: Record<string, string> = {};
    for (const [key, code] of compilation.valueCacheVersions)
      if (key.startsWith(DEFINE) && typeof code === "string") defines[key.slice(DEFINE.length)] = code;
    return {
      modules: Array.from(this.#modules.values(), (notes) => ({
        ...notes,
        uncacheableBy: this.#optOuts.get(notes.id),
        rebuilt: this.#rebuilt.get(notes.id),
      })),
      outputs: this.#outputs,
      errors: noteProblems(compilation, "errors"),
      warnings: noteProblems(compilation, "warnings"),
      defines,
      missing: [...compilation.missingDependencies].filter((file) => !file.includes("node_modules")),
    };
  }
}
