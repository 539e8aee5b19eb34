import type { Json } from "@culprit/engine/model";

/** What is kept of one build, to explain the next. Paths are project paths, and secrets are hidden. */
export interface BundlerState {
  /** A hash of where the project lay. */
  place: string;
  /** Null for a file that is not there. */
  files: Record<string, FileState | null>;
  /** Config files, parsed. */
  values: Record<string, Json>;
  /** The files in each folder that a module depends on. */
  folders: Record<string, string[]>;
  /** By folder. */
  packages: Record<string, PackageState>;
  /** By `moduleKey`. */
  modules: Record<string, ModuleState>;
  /** Defines are gathered under `define`. */
  options: Json;
  /** For each hidden option value, the variables whose value it holds. */
  madeFrom: Record<string, string[]>;
  /** The variables that the config read, or that an option holds. */
  env: Record<string, string | null>;
  /** The names of all that were set. */
  variablesSet: string[];
  /** What resolving looked for and did not find. */
  missing: string[];
  buildDependencies: { files: string[]; packages: string[] };
  /** Whether a persistent cache is known to have been on disk. */
  hadCache: boolean;
  /** As in the notes of the cache. */
  leftOpen?: true;
  /** When the package manager last wrote node_modules. */
  installedAt?: number;
  /** What the last build with nothing cached took, without writing the cache. */
  coldMs?: number;
  /** By file, the ids that the output knew its modules and their chunks by. */
  outputIds?: Record<string, string>;
  /** Hashes of what recent builds were to produce, newest first. */
  targets: string[];
}

export interface FileState {
  /** Empty where it was saved while the build ran, so that what the tool read is not known. */
  hash: string;
  lfHash?: string;
  mtimeMs: number;
  ctimeMs: number;
  size: number;
}

export interface PackageState {
  version: string;
  /** Names of its dependencies. */
  requires: string[];
}

export interface ModuleState {
  file: string;
  /** The module type, where its identifier names one. */
  type?: string;
  pattern?: string;
  executed?: true;
  loaders: { file: string; optionsPath?: string[] }[];
  /** Keys. */
  imports: string[];
  result: string;
  depends: { files: string[]; folders: string[]; missing: string[]; defines: string[] };
  /** Its share of wall time when it was last compiled. */
  ms: number;
  /** For how many builds it was not seen. What a loader runs, as for CSS, shows only when that loader does. */
  absentFor?: number;
}
