import Module from "node:module";
import path from "node:path";
import { sumOf } from "@culprit/engine/lists";
import type { Json } from "@culprit/engine/model";
import type { BundlerNotes, CacheNotes } from "../bundler/notes.ts";
import { plainOptions } from "../bundler/plain-options.ts";
import type { Link } from "../preload/probe.ts";
import { BuildWatch, type Findings, FIRST, LAST, NAME } from "./build.ts";
import { configFilesOf } from "./command-line.ts";
import { diagnosticOf } from "./outputs.ts";
import { PackWatch } from "./pack.ts";
import { traceCompiler } from "./trace/index.ts";
import type { Compilation, Compiler } from "./types.ts";

/** On the compiler, since the preload and the plugin are two copies of this code. */
export const ATTACHED = Symbol.for("culprit.attached");

/** Compilers that are not closed. One with no name goes by its place among them. */
const unnamed = new Set<CompilerWatch>();
/** Those with a finished build that waits for its cache to be written. */
const waiting = new Set<CompilerWatch>();
let isListeningForExit = false;

/** Takes notes of each build of a compiler. It must be called before webpack applies its options, as a plugin is. */
export function attach(compiler: Compiler, link: Link): void {
  if (ATTACHED in compiler) return;
  if (!compiler.webpack?.version.startsWith("5."))
    return link.remark("This webpack cannot be observed: Culprit needs webpack 5. The build ran as usual.");
  Object.defineProperty(compiler, ATTACHED, { value: true });
  new CompilerWatch(compiler, link).listen();
  if (!isListeningForExit) process.on("exit", () => waiting.forEach((watch) => watch.handOver({ leftOpen: true })));
  isListeningForExit = true;
}

class CompilerWatch {
  readonly #compiler: Compiler;
  readonly #link: Link;
  readonly #pack: PackWatch;
  readonly #traced: ReturnType<typeof traceCompiler>;
  #name: string | undefined;
  #options: Json = null;
  #earlierBuilds = 0;
  #build: BuildWatch | undefined;
  #finished: { build: BuildWatch; notes: Omit<BundlerNotes, "phases" | "durationMs"> } | undefined;

  constructor(compiler: Compiler, link: Link) {
    this.#compiler = compiler;
    this.#link = link;
    this.#pack = new PackWatch(compiler, link);
    this.#traced = traceCompiler(compiler, link);
  }

  listen(): void {
    const { hooks, cache } = this.#compiler;
    const { guard } = this.#link;
    hooks.initialize.tap(FIRST, () => guard(() => this.#initialize()));
    hooks.beforeRun.tap(FIRST, () => guard(() => this.#begin()));
    hooks.watchRun.tap(FIRST, () => guard(() => this.#begin()));
    hooks.thisCompilation.tap(FIRST, (compilation) => guard(() => this.#build?.followPhases(compilation)));
    // Child compilers inherit this tap.
    hooks.compilation.tap(FIRST, (compilation) => guard(() => this.#build?.followModules(compilation)));
    hooks.emit.tap(LAST, (compilation) => guard(() => this.#build?.willEmit(compilation)));
    hooks.done.tapPromise(LAST, ({ compilation }) =>
      this.#done(compilation).catch((error: unknown) =>
        guard(() => {
          throw error;
        }),
      ),
    );
    hooks.failed.tap(NAME, (error) =>
      guard(() => this.#finish({ modules: [], outputs: [], errors: [diagnosticOf(error)], warnings: [] }, {})),
    );
    const shutdown = cache.shutdown.bind(cache);
    cache.shutdown = (callback) => {
      this.#finished?.build.clock.enter("write cache");
      shutdown((error) => {
        unnamed.delete(this);
        this.handOver();
        callback(error);
      });
    };
  }

  handOver(ending?: Pick<CacheNotes, "leftOpen">): void {
    waiting.delete(this);
    if (!this.#finished) return;
    const { build, notes } = this.#finished;
    this.#finished = undefined;
    this.#link.guard(() => {
      build.clock.enter();
      const { phases } = build.clock;
      Object.assign(notes.cache, ending, { buildDependencies: this.#pack.buildDependencies() });
      const durationMs = sumOf(phases, ({ ms }) => ms);
      this.#link.handOver("webpack", { ...notes, phases, durationMs } satisfies BundlerNotes);
    });
  }

  #initialize(): void {
    const { options } = this.#compiler;
    this.#name = options.name ?? (unnamed.size > 0 ? `compiler ${unnamed.size + 1}` : undefined);
    if (options.name === undefined) unnamed.add(this);
    // Now, before plugins fill their fields with what they find in a build.
    this.#options = plainOptions(options);
    if (options.cache && options.cache.cacheLocation) this.#pack.open(options.cache.cacheLocation);
  }

  #begin(): void {
    this.handOver();
    // A watcher gives up a build that an edit overtook. What that one compiled belongs to the next.
    this.#build ??= new BuildWatch(this.#link);
  }

  async #done(compilation: Compilation): Promise<void> {
    if (!this.#build || compilation.needAdditionalPass) return;
    const findings = await this.#build.findings(compilation);
    this.#finish(findings, this.#earlierBuilds === 0 ? await this.#pack.found() : {});
  }

  #finish(findings: Findings, found: Partial<CacheNotes>): void {
    const build = this.#build;
    if (!build) return;
    this.#build = undefined;
    build.clock.enter();
    const { options, context, outputPath, watchMode, webpack } = this.#compiler;
    const { type = "none", cacheLocation: location } = options.cache || {};
    const identity = { mode: options.mode ?? "production", compiler: this.#name, startedAt: build.clock.startedAt };
    this.#pack.lastBuild = identity;
    this.#pack.adopt();
    this.#finished = {
      build,
      notes: {
        tool: "webpack",
        version: webpack?.version ?? "",
        ...identity,
        context,
        configFiles: configFilesOf(this.#compiler),
        loaded: loadedFiles(context),
        options: this.#options,
        cache: { type, location, earlierBuilds: this.#earlierBuilds++, ...found },
        outputFolder: outputPath,
        ...findings,
        ...this.#traced(),
      },
    };
    if (type === "filesystem" && !watchMode) waiting.add(this);
    else this.handOver();
  }
}

export function loadedFiles(context: string): string[] {
  return Object.keys(Module.createRequire(path.join(context, "index.js")).cache).filter(
    (file) => !file.includes("node_modules"),
  );
}
