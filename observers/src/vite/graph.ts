import fs from "node:fs";
import path from "node:path";
import { bytesIn } from "@culprit/engine/lists";
import type { Graph, GraphRequest, Read, Snapshot } from "@culprit/engine/model";
import { toProjectPath } from "@culprit/engine/system";
import { installedVersions } from "../hashed/installed-versions.ts";
import { DEPENDENCY_FIELDS } from "../hashed/lockfiles.ts";
import { readConfigFiles } from "../record/config-files.ts";
import type { HashedConfig } from "./config.ts";
import type { ViteState } from "./state.ts";

const HASH = "hash of config and lockfile";

export const requestOf = (module: string): string => `optimize ${module}`;

export function snapshotOf(root: string, version: string, config: HashedConfig, { installed }: ViteState): Snapshot {
  const optionsFile = ["js", "mjs", "ts", "cjs", "mts", "cts"]
    .map((extension) => path.join(config.root, `vite.config.${extension}`))
    .find(fs.existsSync);
  return {
    files: readConfigFiles(root, ["package.json"]),
    options: config.options,
    ...(optionsFile && { optionsFile: toProjectPath(root, optionsFile) }),
    env: {},
    tools: { vite: version },
    packages: installedVersions(root, [".", toProjectPath(root, config.root)], installed.facts),
  };
}

/** A dependency's own files are not among the reads: Vite never looks at them again. */
export function graphOf(
  { dependencies, installed, sources, ms }: ViteState,
  { options, optionsFile }: Snapshot,
): Graph {
  const reads: Read[] = [
    ...Object.keys(options ?? {}).map((name): Read => ({ kind: "option", path: [name], depth: "value" })),
    { kind: "env", name: "NODE_ENV" },
    ...(installed.lockfile ? [{ kind: "file", file: installed.lockfile } as const] : []),
    ...installed.facts.flatMap(({ subject }) => (subject.kind === "package" || subject.kind === "file" ? subject : [])),
  ];
  // These two count only through what they lead to, the options and the next install, so no request needs them.
  const indirect: GraphRequest = {
    id: "load config",
    role: "settings",
    reads: [
      ...(optionsFile ? [{ kind: "file", file: optionsFile } as const] : []),
      ...DEPENDENCY_FIELDS.map((name): Read => ({ kind: "key", file: "package.json", path: [name], depth: "value" })),
    ],
    needs: [],
  };
  const total = bytesIn(dependencies);
  return {
    modules: dependencies.map(({ module, outputs, bytes }) => ({
      path: module,
      imports: [],
      requests: [requestOf(module)],
      outputs,
      bytes,
      // They are bundled in one go, so the time is shared out by size.
      ms: Math.floor((ms * bytes) / (total || 1)),
      hash: sources[module],
      entry: true,
    })),
    requests: [
      indirect,
      { id: HASH, role: "settings", reads, needs: [] },
      ...dependencies.map(({ module }): GraphRequest => ({
        id: requestOf(module),
        role: "compile",
        module,
        reads: [],
        needs: [HASH],
      })),
    ],
  };
}
