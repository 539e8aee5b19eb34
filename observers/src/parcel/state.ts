import type { Change, Json, Output } from "@culprit/engine/model";

/** What is kept of a build to explain the next. Secrets in it are hidden. */
export interface ParcelState {
  /** The `startedAt` of the build that this describes. */
  build: string;
  version: string;
  /** Each file as Parcel last saw it: a change that it missed is not taken in. */
  files: Record<string, FileState>;
  packages: Record<string, string>;
  values: Values;
  envFiles: Record<string, Json>;
  /** By request: the values that its cached result was made with, where they are no longer the current ones. */
  behind: Record<string, Values>;
  /** By request that a failed build left undone: why it has to run. */
  waiting: Record<string, Change[]>;
  modules: Record<string, { result?: string; ms: number }>;
  /** Of the last build that wrote any. */
  outputs: Output[];
}

export interface FileState {
  /** Absent where the file was being written during the build. */
  hash?: string;
  modifiedAt: number;
  /** A config file, parsed. */
  value?: Json;
}

export interface Named {
  kind: "env" | "option";
  name: string;
}

/** Variables and options, by `valueKey`. Null stands for one that is not set. */
export type Values = Record<string, Json>;

export const valueKey = ({ kind, name }: Named): string => `${kind}:${name}`;
