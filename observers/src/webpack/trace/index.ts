// Notes what the config, loaders and plugins read behind the bundler's back. It serves webpack and Rspack.
import Module from "node:module";
import type { TracedRead } from "../../bundler/notes.ts";
import type { Link, Probe } from "../../preload/probe.ts";
import { isBundlerCode } from "./caller.ts";
import { traceEnv } from "./env.ts";
import { traceFiles } from "./files.ts";
import { type LoaderContext, ReadLog, type Sighting } from "./read-log.ts";

interface Hook<Args extends unknown[]> {
  tap(name: string, listener: (...args: Args) => void): void;
}

interface TracedCompiler {
  hooks: { compilation: Hook<[compilation: unknown]> };
  webpack: {
    NormalModule: {
      getCompilationHooks(compilation: unknown): { loader: Hook<[LoaderContext, { identifier(): string }]> };
    };
  };
}

interface Loadable {
  exports: unknown;
  load: (this: Loadable, file: string) => void;
}

let log: ReadLog | undefined;

/** Starts with the bundler's command or the first of its files: before a config is read, and never in npm's process. */
export const tracingProbe: Probe = {
  start(link) {
    if (/[\\/](webpack|rspack)(-cli)?(\.[cm]?js)?$/.test(process.argv[1] ?? "")) startTracing(link);
  },
  loaded(file, _exports, link) {
    if (!log && isBundlerCode(file)) startTracing(link);
  },
};

function startTracing(link: Link): ReadLog {
  const started = (log = new ReadLog());
  const note = (sighting: Sighting): boolean | undefined => link.guard(() => started.note(sighting));
  traceEnv(note);
  const files = traceFiles(note);
  Module.syncBuiltinESMExports();

  const prototype = Module.prototype as unknown as Loadable;
  const { load } = prototype;
  prototype.load = function (file) {
    started.loading.push(file);
    try {
      load.call(this, file);
      link.guard(() => files.required(file, this.exports));
    } finally {
      started.loading.pop();
    }
  };
  return started;
}

/** Ties reads to the modules of this compiler and its children. Gives what fills `BundlerNotes.traced`. */
export function traceCompiler(compiler: unknown, link: Link): () => TracedRead[] {
  const reads = log ?? startTracing(link);
  const { hooks, webpack } = compiler as TracedCompiler;
  hooks.compilation.tap("Culprit", (compilation) =>
    link.guard(() =>
      webpack.NormalModule.getCompilationHooks(compilation).loader.tap("Culprit", (context, module) =>
        link.guard(() => reads.enter(module.identifier(), context)),
      ),
    ),
  );
  return () => reads.reads();
}
