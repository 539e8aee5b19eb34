import { sumOf } from "@culprit/engine/lists";
import type { Json } from "@culprit/engine/model";
import type { BundlerNotes, CacheNotes } from "../bundler/notes.ts";
import { plainOptions } from "../bundler/plain-options.ts";
import type { Link } from "../preload/probe.ts";
import { ATTACHED, loadedFiles } from "../webpack/attach.ts";
import { type Findings, FIRST, LAST, NAME } from "../webpack/build.ts";
import { diagnosticOf } from "../webpack/outputs.ts";
import { traceCompiler } from "../webpack/trace/index.ts";
import { BuildWatch } from "./build.ts";
import { configOfCommandLine } from "./command-line.ts";
import { definesOf, variablesDefined } from "./defines.ts";
import { buildDependenciesOf, CacheWatch } from "./persistent-cache.ts";
import type { Compiler, Rspack, Stats } from "./types.ts";

const NOT_INCREMENTAL =
  "Between the builds of one process, Rspack reuses modules only in development mode, with incremental on.";

/** Compilers that are not closed. One with no name goes by its place among them. */
const unnamed = new Set<CompilerWatch>();

export function isSupported({ rspackVersion: version }: Rspack, link: Link): boolean {
  if (version.startsWith("2.")) return true;
  link.remark(`Rspack ${version} cannot be observed: Culprit needs Rspack 2. The build ran as usual.`);
  return false;
}

/** Takes notes of each build of a compiler. It must be called before Rspack applies its options. */
export function attach(compiler: Compiler, link: Link): void {
  if (ATTACHED in compiler) return;
  Object.defineProperty(compiler, ATTACHED, { value: true });
  if (!isSupported(compiler.rspack, link)) return;
  new CompilerWatch(compiler, link).listen();
}

class CompilerWatch {
  readonly #compiler: Compiler;
  readonly #link: Link;
  readonly #name: string | undefined;
  readonly #options: Json;
  readonly #persistent: { location: string; declared: string[]; watch: CacheWatch } | undefined;
  readonly #traced: ReturnType<typeof traceCompiler>;
  #earlierBuilds = 0;
  #build: BuildWatch | undefined;

  constructor(compiler: Compiler, link: Link) {
    const { name, cache } = compiler.options;
    this.#compiler = compiler;
    this.#link = link;
    this.#name = name ?? (unnamed.size > 0 ? `compiler ${unnamed.size + 1}` : undefined);
    if (name === undefined) unnamed.add(this);
    // Now, before Rspack rewrites the rules, and plugins fill their fields.
    this.#options = plainOptions(compiler.options);
    this.#traced = traceCompiler(compiler, link);
    const { storage: { location } = {}, buildDependencies: declared = [] } = typeof cache === "object" ? cache : {};
    if (location !== undefined) this.#persistent = { location, declared, watch: new CacheWatch(link, location) };
  }

  listen(): void {
    const compiler = this.#compiler;
    const { hooks } = compiler;
    const { guard } = this.#link;
    hooks.beforeRun.tap(FIRST, () => guard(() => this.#begin()));
    hooks.watchRun.tap(FIRST, () => guard(() => this.#begin()));
    hooks.thisCompilation.tap(FIRST, (compilation) => guard(() => this.#build?.followPhases(compilation)));
    // Child compilers inherit this tap.
    hooks.compilation.tap(FIRST, (compilation) => guard(() => this.#build?.followModules(compilation)));
    hooks.emit.tap(LAST, (compilation) => guard(() => this.#build?.willEmit(compilation)));
    hooks.done.tap(LAST, (stats) => guard(() => this.#done(stats)));
    hooks.failed.tap(NAME, (error) =>
      guard(() => this.#finish({ modules: [], outputs: [], errors: [diagnosticOf(error)], warnings: [] }, {})),
    );
    const close = compiler.close.bind(compiler);
    compiler.close = (callback) =>
      close((error) => {
        unnamed.delete(this);
        this.#persistent?.watch.closed();
        callback(error);
      });
  }

  #begin(): void {
    const setting = { rspack: this.#compiler.rspack, options: this.#options, defines: definesOf(this.#compiler) };
    // A watcher gives up a build that an edit overtook. What that one compiled belongs to the next.
    this.#build ??= new BuildWatch(this.#link, setting);
  }

  #done(stats: Stats): void {
    if (!this.#build || stats.compilation.needAdditionalPass) return;
    this.#build.clock.enter();
    this.#finish(
      this.#build.findings(stats),
      (this.#earlierBuilds === 0 && this.#persistent?.watch.found(stats)) || {},
    );
  }

  #finish(findings: Findings, found: Partial<CacheNotes>): void {
    const build = this.#build;
    if (!build) return;
    this.#build = undefined;
    build.clock.enter();
    const { options, context, outputPath, rspack } = this.#compiler;
    const { phases, startedAt } = build.clock;
    const identity = { mode: options.mode ?? "production", compiler: this.#name, startedAt };
    const config = configOfCommandLine();
    const traceNotes = this.#traced();
    this.#persistent?.watch.built(identity);
    this.#link.handOver("rspack", {
      tool: "rspack",
      version: rspack.rspackVersion,
      ...identity,
      phases,
      durationMs: sumOf(phases, ({ ms }) => ms),
      context,
      configFiles: config ? [config] : [],
      loaded: loadedFiles(context),
      options: this.#options,
      cache: {
        ...this.#cacheNotes(findings),
        ...this.#unused(findings),
        earlierBuilds: this.#earlierBuilds++,
        ...found,
      },
      outputFolder: outputPath,
      ...findings,
      ...traceNotes,
      traced: [...traceNotes.traced, ...variablesDefined(options.plugins, config, traceNotes.environment)],
    } satisfies BundlerNotes);
  }

  #unused({ modules }: Findings): Partial<CacheNotes> {
    const { mode, incremental } = this.#compiler.options;
    const isIncremental = mode === "development" && incremental && incremental.buildModuleGraph;
    if (this.#earlierBuilds === 0 || isIncremental || modules.some(({ rebuilt }) => !rebuilt)) return {};
    return { type: "none", whyUnused: NOT_INCREMENTAL };
  }

  #cacheNotes({ modules }: Findings): Omit<CacheNotes, "earlierBuilds"> {
    const { options, context } = this.#compiler;
    // A watcher reuses modules even where the cache is off.
    if (!this.#persistent)
      return { type: options.cache || modules.some(({ rebuilt }) => !rebuilt) ? "memory" : "none" };
    const { location, declared } = this.#persistent;
    return { type: "filesystem", location, buildDependencies: buildDependenciesOf(declared, context) };
  }
}
