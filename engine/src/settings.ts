import type { JsonObject } from "./model/index.ts";

export type Mode = "development" | "production";

export interface BuildSettings {
  /** The project folder. Default: the current one. */
  root?: string;
  /** Default: `production`. */
  mode?: Mode;
  /** Replaces the `entries` option. */
  entries?: string[];
  /** Default: `dist`. */
  outDir?: string;
  /** Default: `.culprit/cache`. */
  cacheDir?: string;
  /** With `false`, neither the cache nor the history is read or written. */
  cache?: boolean;
  /** Options that go over those of the config file, key by key. */
  options?: JsonObject;
  /** Default: this process's environment. */
  env?: Record<string, string | undefined>;
  /** Cancels the build: the promise rejects, and output, cache and history stay as they were. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Builds of one project take turns. Called when this one has waited two seconds, with the other's process id. */
  onWait?: (pid: number) => void;
}

export interface Progress {
  phase: "check" | "compile" | "link" | "write";
  /** Modules done, and modules found so far. */
  done: number;
  total: number;
}
