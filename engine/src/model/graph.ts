import type { Json } from "./json.ts";
import type { BuildRecord } from "./record.ts";

/**
 * How much of a config value was read: all of it, the names of its keys in order, or only its shape
 * (whether it is there, and its value unless it has keys of its own).
 */
export type Depth = "value" | "names" | "shape";

/** Something that a request looked at, whether or not it was there. */
export type Read =
  | { kind: "file"; file: string; presenceOnly?: true }
  | { kind: "glob"; pattern: string }
  | { kind: "key"; file: string; path: string[]; depth: Depth }
  | { kind: "option"; path: string[]; depth: Depth }
  | { kind: "env" | "package" | "tool" | "tag" | "expiry" | "uncacheable"; name: string };

/** Begins the id of a request that holds what a loader reads behind an observed tool's back. The loader's name follows. */
export const UNCHECKED = "unchecked ";

/** One cached piece of work. */
export interface GraphRequest {
  /** Its kind, a space, and what it is about: `transform src/a.ts`. Stable across builds. */
  id: string;
  /** `settings` requests only gather config for others; the other three are the work that users wait for. */
  role: "settings" | "resolve" | "compile" | "link";
  /** The module that it compiles. Set exactly when `role` is `compile`. */
  module?: string;
  reads: Read[];
  /** Requests whose results it used. A link uses every module, and lists none of them here. */
  needs: string[];
}

/** A file's content, in a form that tells an edit from other line endings. */
export interface ContentHashes {
  hash: string;
  /** Only for a text with CRLF line endings: the hash that it would have with LF. */
  lfHash?: string;
}

/** The hashes are of its source. */
export interface GraphModule extends Partial<ContentHashes> {
  path: string;
  /** Paths of the modules that it imports, lazily or not. */
  imports: string[];
  /** The requests that compile it and resolve its imports. */
  requests: string[];
  /** Names of the outputs that hold it. */
  outputs: string[];
  /** Size of its compiled code. */
  bytes: number;
  /** Its share of wall time when it was last compiled. */
  ms: number;
  entry?: true;
}

export interface Graph {
  modules: GraphModule[];
  requests: GraphRequest[];
}

/** A request that did not simply hold in this build. */
export interface Rerun {
  id: string;
  /** `same` is early cutoff: it ran, and the spread stopped there. `restored` took an older result from the cache. */
  outcome: "new" | "changed" | "same" | "restored" | "failed";
  /** Its own reads that differed. */
  differed: Read[];
  /** The requests that it needs whose results differed. */
  via: string[];
  /** Indexes into the record's `causes`. */
  causes: number[];
}

/** The configuration that a build saw, with secrets hidden. */
export interface Snapshot {
  /** The project's config files, parsed, by path. Those inside node_modules are left out. */
  files: Record<string, Json>;
  options: Json;
  /** The file that the options are written in. */
  optionsFile?: string;
  /** The variables that were read; null where one was not set. */
  env: Record<string, string | null>;
  /** Versions of the compiler, Node, loaders and plugins, by name. */
  tools: Record<string, string>;
  /** Versions of the installed packages that were used, by folder. */
  packages: Record<string, string>;
  /** The project's files that were read whole and are no modules, such as a script config. */
  sources?: Record<string, ContentHashes>;
  /** For a hidden value in `options`: the variables that it was made from. */
  madeFrom?: Record<string, string[]>;
}

/** A record with all that is known of the build. This is also what an exported file holds. */
export interface DetailedRecord extends BuildRecord {
  graph: Graph;
  reruns: Rerun[];
  snapshot: Snapshot;
}
