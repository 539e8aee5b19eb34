import { culpritVersion } from "../system/installation.ts";
import { lazily } from "../system/lazy.ts";
import type { InputKind } from "./kind.ts";

const versionOf = (name: string): (() => string) => {
  const manifest = lazily<{ version: string }>(`${name}/package.json`);
  return () => manifest().version;
};

const VERSIONS = {
  culprit: culpritVersion,
  esbuild: versionOf("esbuild"),
  browserslist: versionOf("browserslist"),
  "caniuse-lite": versionOf("caniuse-lite"),
  /** The major alone, so that an editor and a terminal share a cache. */
  node: () => process.versions.node.split(".")[0] ?? "",
};

export type ToolName = keyof typeof VERSIONS;

export const toolInput: InputKind = {
  name: "tool",
  fingerprint: (name) => (Object.hasOwn(VERSIONS, name) ? VERSIONS[name as ToolName]() : ""),
  changes: (name, before, after) => [{ kind: "tool", name, change: "changed", before, after }],
  describe: (name) => ({ kind: "tool", name }),
};
