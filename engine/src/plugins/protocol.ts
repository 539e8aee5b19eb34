import type { MessagePort } from "node:worker_threads";
import type { Diagnostic, Json } from "../model/index.ts";
import type { BuiltInName } from "./built-in/select.ts";
import type { PluginInput, PluginLoader, PluginPlace } from "./types.ts";

/** What a worker was seen to touch. Paths are project paths; `seen` is what it found there, just before it looked. */
export type Traced =
  | { type: "code" | "file" | "presence" | "listing"; path: string; seen: string }
  | { type: "import"; specifier: string; from: string; found?: string }
  /** The module by which a plugin, or a built-in's library, is entered. */
  | { type: "tool"; name?: string; path: string }
  | { type: "env"; name: string }
  | { type: "env-names" }
  /** A script config set a variable, as by loading a `.env` file of its own. */
  | { type: "env-set"; name: string; value: string }
  /** Something whose answer no input vouches for. */
  | { type: "unsteady"; what: Unsteady };

export type Unsteady = "the clock" | "random values" | "another program" | "the network";

export type Variables = Record<string, string>;

export interface WorkerSetup {
  root: string;
  /** Answers to calls arrive here, and `doorbell` is rung for each. */
  answers: MessagePort;
  doorbell: Int32Array;
}

export type PluginModule = { use: string } | { builtIn: BuiltInName };

export type Job =
  { type: "config"; file: string } | { type: "load"; module: PluginModule } | { type: "transform"; input: PluginInput };

export interface Results {
  config: Json;
  load: { name?: string };
  transform: { code: string; map?: string; loader?: PluginLoader } | null;
}

export interface Order {
  job: Job;
  /** Sent with a build's first job. */
  env?: Variables;
}

/** A use of `build`, with all defaults filled in, so that it means the same for every module. */
export type Call = [method: string, ...args: Json[]];

export type Answer = { value: Json | undefined } | { fault: Fault };

/** An error, as data. */
export interface Fault {
  message: string;
  code?: string;
  /** The place that the error itself names. */
  place?: PluginPlace;
  /** The nearest place in the project's own code on its stack. */
  thrownAt?: Required<PluginPlace>;
  /** Set where it came from one of Culprit's own reads. */
  diagnostics?: Diagnostic[];
}

export type Outcome<Value> = { value: Value } | { fault: Fault };

export type Report =
  /** With `isAnswered`, the worker remembers the answer and does not wait. */
  | { call: Call; isAnswered?: true }
  /** `traced` holds only what is new. After a failed import, Node would remember the failure. */
  | { outcome: Outcome<unknown>; traced: Traced[]; isSpoilt: boolean };

/** Marks a specifier that carries the folder to resolve it from. */
export const IMPORT_FROM = "culprit-from:";

/** What the import hooks tell their worker. Paths are absolute. */
export interface Resolved {
  specifier: string;
  folder: string;
  file?: string;
  hash?: string;
}
