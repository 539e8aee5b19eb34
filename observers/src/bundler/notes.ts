import type { Diagnostic, Json, Phase } from "@culprit/engine/model";

/** What the probes of webpack and Rspack note of one build. Paths are absolute; values are still in clear. */
export interface BundlerNotes {
  tool: "webpack" | "rspack";
  version: string;
  mode: string;
  /** The compiler's `name`, where it has one. */
  compiler?: string;
  context: string;
  configFiles: string[];
  startedAt: string;
  durationMs: number;
  phases: Phase[];
  /** The options as plain data: a plugin is `{ [class name]: its fields }`, a function a hash of its source. */
  options: Json;
  /** The code of each define, by its dotted name. Without it, they are taken from DefinePlugin in `options`. */
  defines?: Record<string, string>;
  /** Files outside node_modules that resolving looked for and did not find. */
  missing?: string[];
  /** The project's files that Node loaded: the config, and what it requires. */
  loaded?: string[];
  cache: CacheNotes;
  /** Those of child compilations too. */
  modules: ModuleNotes[];
  outputs: OutputNotes[];
  outputFolder: string;
  errors: Diagnostic[];
  warnings: Diagnostic[];
  /** What the config, loaders and plugins were seen to read, declared to the tool or not. */
  traced: TracedRead[];
  /** All variables, since a loader that did not run reads none. Only those that were once read may be kept. */
  environment?: Record<string, string>;
  /** Files that require or declare one another, in order, up to a file that may so be a build dependency. */
  chains?: string[][];
}

export interface CacheNotes {
  type: "none" | "memory" | "filesystem";
  /** Set where a cache is configured, and this build could not use it. */
  whyUnused?: string;
  /** The folder of this compiler's persistent cache. */
  location?: string;
  /** How many builds this compiler has made before, in this process. */
  earlierBuilds: number;
  /** Set where the tool threw its whole cache away, or found none. */
  dropped?: { reason: "missing" | "version" | "build-dependencies" | "unreadable"; triggers: Difference[] };
  /** The process ended with the compiler still open. webpack writes its cache on closing, or after idling. */
  leftOpen?: true;
  /** What drops the whole cache when it changes. `packages` are folders. */
  buildDependencies?: { files: string[]; packages: string[] };
  /** Set where a cache was on disk: the observed build that wrote it last, or null if it was no observed one. */
  writer?: CacheWriter | null;
}

export type CacheWriter = Pick<BundlerNotes, "mode" | "compiler" | "startedAt">;

/** The notes of a command that ended before it had a compiler. */
export interface FailedStart {
  tool: BundlerNotes["tool"];
  mode?: string;
  startedAt: string;
  durationMs: number;
  failure: Diagnostic;
}

export interface ModuleNotes {
  /** The tool's identifier, with loaders and query. Several may share one `file`. */
  id: string;
  /** Its source file; for a context module, its folder. */
  file: string;
  /** Set for a context module. */
  pattern?: string;
  /** With each loader's place in `options`, where it came from a rule. */
  loaders: { file: string; optionsPath?: string[] }[];
  /** Ids. */
  imports: string[];
  /** The `file` of each output that holds it. */
  outputs: string[];
  entry?: true;
  /** A plugin put it in front of every entry, as a dev server does with its client. */
  injected?: true;
  /** The ids that the output knows it and its chunks by. */
  outputIds?: string[];
  /** A loader ran it while compiling, and the tool keeps it in no graph. */
  executed?: true;
  bytes: number;
  /** A hash of what compiling gave, by which the same result is told from another. */
  result: string;
  /** What it declared to the tool. */
  depends: { files: string[]; folders: string[]; missing: string[]; defines: string[] };
  cacheable: boolean;
  /** The loaders that said that it is not, where they are known. */
  uncacheableBy?: string[];
  /** Set where it was compiled in this build. `why` is the tool's own finding, and empty where it cannot be asked. */
  rebuilt?: { ms: number; why: Difference[] };
}

/** What the tool found to differ from its cache. */
export type Difference =
  | { kind: "file" | "folder"; path: string; by: "content" | "timestamp" }
  | { kind: "appeared"; path: string }
  | { kind: "package"; path: string; /** Its version. */ before?: string }
  /** The set of defined names. */
  | { kind: "define-names" }
  /** Another value that a plugin made modules depend on. */
  | { kind: "value"; name: string }
  | { kind: "define"; name: string }
  | { kind: "not-cached" | "uncacheable" | "failed-before" | "forced" };

export interface OutputNotes {
  file: string;
  /** The tool's own name for its chunk, where it gives one. */
  chunk?: string;
  /** The hashes that the tool says it put in the name. */
  hashes?: string[];
  /** What to call it where it has no chunk name, and its file's name is all hash. */
  standIn?: string;
  /** It is a lazy chunk with no name, or holds the runtime. */
  role?: "unnamed" | "runtime";
  entry?: string;
  bytes: number;
  hash: string;
}

export type TracedRead = {
  /** The file whose code read it. */
  reader: string;
  /** Ids of the modules that were being compiled. Empty for a read outside any, such as the config's. */
  modules: string[];
  /** The file of the loader that was running. */
  loader?: string;
  /** The loader reads it once for all its modules, so `modules` is empty. */
  shared?: true;
} & (
  | {
      kind: "file";
      path: string;
      /** Key paths that were looked at. The empty one says that the reader's looks at keys are seen. */ keys?: string[][];
    }
  | { kind: "env"; name: string; value: string | null }
);
