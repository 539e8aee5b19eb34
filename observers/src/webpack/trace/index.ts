// Notes what the config, loaders and plugins read behind the bundler's back. It serves webpack and Rspack.
import Module from "node:module";
import { withSlashes } from "@culprit/engine/paths";
import type { BundlerNotes } from "../../bundler/notes.ts";
import type { Link, Probe } from "../../preload/probe.ts";
import type { Hook, LoaderContext } from "../types.ts";
import { isBundlerCode } from "./caller.ts";
import { requireChains } from "./chains.ts";
import { traceEnv } from "./env.ts";
import { traceFiles } from "./files.ts";
import { ReadLog, runningLoader, type Sighting } from "./read-log.ts";
import { wrap } from "./wrap.ts";

interface TracedCompiler {
  hooks: { compilation: Hook<[compilation: unknown]> };
  webpack: {
    NormalModule: {
      getCompilationHooks(compilation: unknown): {
        loader: Hook<[LoaderContext, { identifier(): string; loaders?: { loader: string }[] }]>;
      };
    };
  };
}

interface Loadable {
  exports: unknown;
  load: (this: Loadable, file: string) => void;
}

type TraceNotes = Pick<BundlerNotes, "traced" | "environment" | "chains">;

const realEnv = process.env;
let log: ReadLog | undefined;

/** Starts with the bundler's command or the first of its files: before a config is read, and never in npm's process. */
export const tracingProbe: Probe = {
  start(link) {
    if (/\/(webpack|rspack)(-cli)?(\.[cm]?js)?$/.test(withSlashes(process.argv[1] ?? ""))) startTracing(link);
  },
  loaded(file, _exports, link) {
    if (!log && isBundlerCode(file)) startTracing(link);
  },
};

export const ensureTracing = (link: Link): ReadLog => log ?? startTracing(link);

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

/** Ties reads to the modules of this compiler and its children. Gives what fills its part of a build's notes. */
export function traceCompiler(compiler: unknown, link: Link): () => TraceNotes {
  const reads = ensureTracing(link);
  const { hooks, webpack } = compiler as TracedCompiler;
  const loaders = new Set<string>();
  const declared = new Map<string, string[]>();
  // Taken before any loader runs: what one sets for itself would differ between warm and cold builds.
  const environment = { ...realEnv } as Record<string, string>;
  const enter = (context: LoaderContext, id: string): void => {
    reads.enter(id, context);
    wrap(context, "addBuildDependency", (call, args) => {
      const chain = [runningLoader(context) ?? "", String(args[0])];
      declared.set(chain.join(), chain);
      return call(args);
    });
  };
  hooks.compilation.tap("Culprit", (compilation) =>
    link.guard(() =>
      webpack.NormalModule.getCompilationHooks(compilation).loader.tap("Culprit", (context, module) =>
        link.guard(() => {
          for (const { loader } of module.loaders ?? []) loaders.add(loader);
          enter(context, module.identifier());
        }),
      ),
    ),
  );
  return () => ({ traced: reads.reads(), environment, chains: [...requireChains(loaders), ...declared.values()] });
}
