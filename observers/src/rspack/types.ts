// The parts of Rspack that the probe touches. Rspack is the user's, so we cannot import it.
import type { BuildHooks, Compilation as WebpackCompilation, Hook, Module as WebpackModule } from "../webpack/types.ts";

export interface Rspack {
  rspackVersion: string;
  ContextModule: abstract new () => object;
  RspackOptionsApply?: { prototype: { process: (this: unknown, options: unknown, compiler: Compiler) => unknown } };
}

export interface Compiler {
  rspack: Rspack;
  options: {
    mode?: string;
    name?: string;
    cache?: boolean | { type: string; buildDependencies?: string[]; storage?: { location?: string } };
    incremental?: false | { buildModuleGraph?: boolean };
    plugins: unknown[];
  };
  context: string;
  outputPath: string;
  watchMode?: boolean;
  close: (callback: (error?: unknown) => void) => void;
  __internal__builtinPlugins?: { name: string; options: unknown }[];
  hooks: BuildHooks<Compilation> & { afterEnvironment: Hook; done: Hook<[Stats]> };
}

export type Compilation = Omit<WebpackCompilation, "hooks" | "moduleGraph" | "globalEntry"> & {
  hooks: Pick<WebpackCompilation["hooks"], "processAssets"> & {
    buildModule: Hook<[Module]>;
    succeedModule: Hook<[Module]>;
    finishModules: Hook<[Iterable<Module>]>;
  };
  moduleGraph: {
    getModule(dependency: object): Module | null;
    getIncomingConnections(module: Module): { originModule: Module | null; dependency: { type: string } }[];
    getOutgoingConnections(module: Module): Iterable<{ module: Module | null }>;
  };
};

export interface Module extends Pick<WebpackModule, "identifier" | "nameForCondition" | "resource"> {
  type: string;
  /** Each with its query. */
  loaders?: { loader: string }[];
  originalSource(): { buffer(): Buffer } | null;
  buildInfo: Record<`${"file" | "context" | "missing"}Dependencies`, Iterable<string>>;
}

export interface StatsModule {
  identifier?: string;
  cacheable?: boolean;
  modules?: StatsModule[];
}

export interface Stats {
  compilation: Compilation;
  toJson(options: object): {
    modules?: StatsModule[];
    logging?: Record<string, { entries: { message: string }[] }>;
  };
}
