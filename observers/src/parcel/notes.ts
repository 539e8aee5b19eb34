import type { Diagnostic, Json, Phase } from "@culprit/engine/model";

/** What the probe notes of one Parcel build. Paths are project paths; values are still in clear. */
export interface ParcelNotes {
  version: string;
  mode: string;
  entries: string[];
  startedAt: string;
  durationMs: number;
  phases: Phase[];
  errors: Diagnostic[];
  /** Absent where Parcel failed before it opened its cache. */
  cache?: CacheNotes;
  requests: RequestNotes[];
  /** In the order in which they began. */
  runs: RunNotes[];
  triggers: Trigger[];
  /** By request that a failed build did not reach: what had invalidated it, as indexes into `triggers`. */
  waiting: Record<string, number[]>;
  /** The project's own files that were read or reported. One that is not there is left out. */
  files: Record<string, FileNotes>;
  /** Versions, by folder. */
  packages: Record<string, string>;
  /** The variables that were read; null where one was not set. */
  env: Record<string, string | null>;
  /** Those of them that come from the process, which no `.env` file can override. */
  inherited: string[];
  /** The text of the `.env` files when Parcel started, weakest first. Null where one is not there. */
  envFiles: Record<string, string | null>;
  options: Record<string, Json>;
  outputs: OutputNotes[];
  outputFolders: string[];
}

export interface CacheNotes {
  folder: string;
  /** `memory`: an earlier build of this process left it. */
  found: "disabled" | "nothing" | "stored" | "moved" | "memory";
  /** The `startedAt` of each observed build whose cache is still as it left it. */
  leftBy: string[];
}

export type RequestType = "asset" | "path" | "target" | "entry" | "config" | "plugin" | "graph" | "link";

export interface RequestNotes {
  /** Parcel's own id. */
  id: string;
  type: RequestType;
  /** An asset's file, the file whose import is resolved, or a plugin's name. */
  subject?: string;
  specifier?: string;
  inputs: Input[];
  /** The config and plugin requests that it ran. */
  uses: string[];
  /** The requests whose results asked for this one. */
  askedBy: string[];
  /** For an asset: a hash of what came out, and its size. */
  result?: { hash: string; bytes: number };
}

export type Input =
  | { kind: "file" | "presence"; file: string }
  | { kind: "key"; file: string; key: string }
  | { kind: "glob"; pattern: string }
  /** Files of these names were looked for in this folder and those above it. */
  | { kind: "above"; folder: string; names: string[] }
  | { kind: "env" | "option" | "package"; name: string };

/** What Parcel itself invalidated a request for. */
export type Trigger =
  | { kind: "file"; file: string; event: "create" | "update" | "delete"; key?: string; pattern?: string }
  | { kind: "env" | "option"; name: string }
  | { kind: "always"; request: string };

interface RunNotes {
  id: string;
  /** Runs overlap, so these add up to more than the build took. */
  ms: number;
  /** Indexes into `triggers`. */
  triggers: number[];
  failed: boolean;
}

export interface FileNotes {
  hash: string;
  lfHash?: string;
  modifiedAt: number;
  /** Written after the build began, so Parcel may have seen other content. */
  unsettled?: true;
  /** Given for what may be a config file. */
  text?: string;
}

export interface OutputNotes {
  file: string;
  /** The hashes in its name, where Parcel says which part that is. */
  hashes?: string[];
  entry?: string;
  bytes: number;
  hash: string;
  modules: string[];
}

export const PHASES = {
  start: "start",
  transform: "resolve and transform",
  bundle: "bundle",
  package: "package and optimise",
  store: "write cache",
} as const;
