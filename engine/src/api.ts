// What programs get besides `build`. Each part is loaded when it is first used, so that a build loads none of them.
import type {
  BuildRecord,
  DetailedRecord,
  KeyExplanation,
  ModuleExplanation,
  Trends,
  Verification,
} from "./model/index.ts";
import type { BuildSettings } from "./settings.ts";
import type { Watcher, WatchSettings } from "./watch/types.ts";

export interface HistoryQuery {
  /** The project folder. Default: the current one. */
  root?: string;
  /** How many of the newest builds. Default: 50. */
  limit?: number;
  /** Only the builds of this mode. */
  mode?: string;
}

export interface PastBuilds {
  /** Newest first. */
  builds: BuildRecord[];
  trends: Trends;
  /** The builds among them that were passed over, being damaged or of a newer format. */
  unreadable: { id: number; message: string }[];
}

export interface BuildQuery {
  /** The project folder. Default: the current one. */
  root?: string;
  /** A build's id. Default: the last. */
  build?: number;
}

export type Explanation = { build: number } & (
  ({ kind: "module" } & ModuleExplanation) | ({ kind: "key" } & KeyExplanation)
);

/** Builds now, and again whenever something that the last build read has changed. Failed builds give records too. */
export async function watch(settings: WatchSettings, onRecord: (record: BuildRecord) => void): Promise<Watcher> {
  return (await import("./watch/watch.ts")).watch(settings, onRecord);
}

/** Builds as `build` does, then again in memory with no cache, and compares the bytes. */
export async function verify(settings: BuildSettings = {}): Promise<Verification> {
  return (await import("./verify/verify.ts")).verify(settings);
}

/** Past builds, newest first, and what cost most over them. */
export async function history(query: HistoryQuery = {}): Promise<PastBuilds> {
  return (await import("./history/questions.ts")).recentBuilds(query);
}

/** One past build, with its graph and the configuration that it saw. */
export async function readBuild(query: BuildQuery = {}): Promise<DetailedRecord> {
  return (await import("./history/questions.ts")).detailedBuild(query);
}

/** Explains a module (`src/a.ts`), a key (`package.json#browserslist`) or a config file, from the history alone. */
export async function why(question: string, query: BuildQuery = {}): Promise<Explanation> {
  return (await import("./history/questions.ts")).explain(question, query);
}
