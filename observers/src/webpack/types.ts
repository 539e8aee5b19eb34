// The parts of webpack that the probe touches, as they are from 5.75 on. webpack is the user's, so we cannot import it.

export interface Hook<Args extends unknown[] = []> {
  tap(options: string | { name: string; stage: number }, listener: (...args: Args) => void): void;
}

interface AsyncHook<Args extends unknown[] = []> extends Hook<Args> {
  tapPromise(options: string | { name: string; stage: number }, listener: (...args: Args) => Promise<void>): void;
}

interface Options {
  mode?: string;
  name?: string;
  cache?:
    | false
    | {
        type: "memory" | "filesystem";
        cacheLocation?: string;
        buildDependencies?: Record<string, (string | { dependency: string })[]>;
      };
}

/** The hooks of a compiler that Rspack has in the same form. */
export interface BuildHooks<ItsCompilation> {
  beforeRun: Hook;
  watchRun: Hook;
  thisCompilation: Hook<[ItsCompilation]>;
  compilation: Hook<[ItsCompilation]>;
  emit: Hook<[ItsCompilation]>;
  failed: Hook<[Error]>;
}

export interface Compiler {
  webpack?: {
    version: string;
    NormalModule: { getCompilationHooks(compilation: Compilation): { loader: Hook<[LoaderContext, Module]> } };
  };
  options: Options;
  context: string;
  outputPath: string;
  watchMode: boolean;
  cache: { shutdown: (callback: (error?: unknown) => void) => void };
  hooks: BuildHooks<Compilation> & {
    initialize: Hook;
    done: AsyncHook<[{ compilation: Compilation }]>;
    infrastructureLog: Hook<[string, string, unknown[] | undefined]>;
  };
}

export interface Compilation {
  hooks: {
    buildModule: Hook<[Module]>;
    succeedModule: Hook<[Module]>;
    failedModule: Hook<[Module]>;
    finishModules: Hook<[Iterable<Module>]>;
    processAssets: Hook;
  };
  compiler: Compiler;
  children: Compilation[];
  needAdditionalPass?: boolean;
  entries: Map<string, { dependencies: object[] }>;
  globalEntry: { dependencies: object[] };
  chunks: Iterable<Chunk>;
  moduleGraph: {
    getModule(dependency: object): Module | null;
    getOutgoingConnections(module: Module): Iterable<{ module: Module | null }>;
  };
  chunkGraph?: {
    getChunkModulesIterable(chunk: Chunk): Iterable<Module>;
    getModuleId?(module: Module): string | number | null;
  };
  fileSystemInfo: FileSystemInfo;
  valueCacheVersions: Map<string, CachedValue>;
  missingDependencies: Iterable<string>;
  errors: Problem[];
  warnings: Problem[];
  getAssets(): {
    name: string;
    source: { size(): number; buffer?(): Buffer; source(): string | Buffer };
    info: AssetInfo;
  }[];
}

export interface LoaderContext {
  loaders?: { path: string }[];
  loaderIndex?: number;
  cacheable?: (flag?: boolean) => void;
}

export type CachedValue = string | Set<string> | undefined;

export type AssetInfo = { hotModuleReplacement?: boolean; sourceFilename?: string } & Partial<
  Record<`${"content" | "chunk" | "module" | "full"}hash`, string | string[]>
>;

export interface Chunk {
  id?: string | number | null;
  hasRuntime(): boolean;
  canBeInitial(): boolean;
  name?: string | null;
  files: Set<string>;
}

export interface Problem {
  message?: string;
  module?: Module;
  loc?: { start?: { line?: number; column?: number } };
}

export interface Module {
  identifier(): string;
  size(): number;
  nameForCondition(): string | null;
  resource?: string;
  loaders?: { loader: string; ident?: string | null }[];
  /** Of a context module. */
  options?: { resource?: string | string[]; regExp?: RegExp | false };
  resolveDependencies?: unknown;
  /** Of a concatenated module. */
  modules?: Module[];
  error?: unknown;
  _forceBuild?: boolean;
  buildInfo?: {
    hash?: string;
    cacheable?: boolean;
    snapshot?: Snapshot | null;
    valueDependencies?: Map<string, CachedValue>;
    filename?: string;
    fileDependencies?: Iterable<string>;
    contextDependencies?: Iterable<string>;
    missingDependencies?: Iterable<string>;
  };
}

export type SnapshotField =
  `${"file" | "context"}${"Timestamps" | "Hashes" | "Tshs"}` | "missingExistence" | "managedItemInfo";

export type Snapshot = Partial<Record<SnapshotField, Map<string, unknown>>> & {
  [Field in SnapshotField as `set${Capitalize<Field>}`]: (entries: Map<string, unknown>) => void;
} & {
  startTime?: number;
  setStartTime(time: number): void;
  children?: Set<Snapshot>;
  managedFiles?: Set<string>;
};

export interface FileSystemInfo {
  checkSnapshotValid: (snapshot: Snapshot, callback: (error: unknown, isValid?: boolean) => void) => void;
}

export interface PackStrategy {
  fileSystemInfo: FileSystemInfo;
  buildSnapshot?: Snapshot;
}
