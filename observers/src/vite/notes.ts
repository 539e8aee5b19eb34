/** Vite's folder of optimised dependencies, at one moment. Paths are absolute. */
export interface Optimized {
  configHash: string;
  lockfileHash: string;
  dependencies: { id: string; source: string; output: string }[];
  outputs: OutputNotes[];
}

export interface OutputNotes {
  name: string;
  bytes: number;
  hash: string;
  /** Names of other outputs. */
  imports: string[];
  /** The files that it was made from. */
  sources: string[];
}

/** The texts that Vite made its two hashes of. */
export interface Hashed {
  config: string;
  lockfile: string;
}

/** One start of the optimiser, or one later run of it. */
export interface ViteNotes extends Hashed {
  version: string;
  /** Where it keeps the optimised dependencies of one environment. */
  folder: string;
  startTime: number;
  scanMs: number;
  bundleMs: number;
  /** Whether the cache was looked at for this: not when a running server meets a new import. */
  isStart: boolean;
  /** What the folder held before. */
  found: Optimized | "nothing" | "damaged";
  isForced: boolean;
  /** Set where dependencies were bundled. */
  made?: Optimized;
  error?: string;
  /** A hash of each source file of `made`, or else of `found`, as it is now. */
  sources: Record<string, string>;
  /** Values of variables that occur in the config. */
  secrets: string[];
}
