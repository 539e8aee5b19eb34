import { bytesIn } from "@culprit/engine/lists";
import { digest, toProjectPath } from "@culprit/engine/system";
import type { Fact } from "../hashed/facts.ts";
import type { HashedConfig } from "./config.ts";
import { type Installed, readInstalled } from "./installed.ts";
import type { Optimized, ViteNotes } from "./notes.ts";

interface Dependency {
  /** Its entry file. */
  module: string;
  /** What it is imported as. */
  ids: string[];
  /** Its own file and the chunks that it shares. */
  outputs: string[];
  sources: string[];
  bytes: number;
  result: string;
}

export interface ViteState {
  /** Of the folder as it was left. Unset where a failure left none. */
  identity?: string;
  root: string;
  configHash: string;
  lockfileHash: string;
  config: Fact[];
  installed: Installed;
  dependencies: Dependency[];
  /** Hashes of the files as they were when bundled, or else when first observed. */
  sources: Record<string, string>;
  /** How long the last bundling took. */
  ms: number;
}

export function identityOf({ configHash, lockfileHash, outputs }: Optimized): string {
  return digest(JSON.stringify([configHash, lockfileHash, outputs.map(({ name, hash }) => [name, hash])]));
}

/** What the folder holds after this run. A failure at the start leaves nothing. */
export function leftIn({ made, found, error, isStart }: ViteNotes): Optimized | undefined {
  return made ?? (typeof found === "object" && !(error && isStart) ? found : undefined);
}

export function stateOf(root: string, notes: ViteNotes, config: HashedConfig): ViteState {
  const left = leftIn(notes);
  const sources = Object.entries(notes.sources).map(([file, hash]) => [toProjectPath(root, file), hash] as const);
  return {
    ...(left && { identity: identityOf(left) }),
    root: digest(config.root),
    configHash: digest(notes.config).slice(0, 8),
    lockfileHash: digest(notes.lockfile).slice(0, 8),
    config: config.facts,
    installed: readInstalled(root, config.root, notes.lockfile),
    dependencies: left ? dependenciesIn(root, left) : [],
    sources: Object.fromEntries(sources),
    ms: notes.scanMs + notes.bundleMs,
  };
}

function dependenciesIn(root: string, { dependencies, outputs }: Optimized): Dependency[] {
  const byName = new Map(outputs.map((output) => [output.name, output]));
  return [...new Set(dependencies.map(({ source }) => source))].map((source) => {
    const entries = dependencies.filter((dependency) => dependency.source === source);
    const names = new Set(entries.map(({ output }) => output));
    for (const name of names) for (const other of byName.get(name)?.imports ?? []) names.add(other);
    const parts = [...names].flatMap((name) => byName.get(name) ?? []);
    const files = new Set([source, ...parts.flatMap(({ sources }) => sources)]);
    return {
      module: toProjectPath(root, source),
      ids: entries.map(({ id }) => id),
      outputs: parts.map(({ name }) => name),
      sources: [...files].map((file) => toProjectPath(root, file)),
      bytes: bytesIn(parts),
      result: digest(parts.map(({ hash }) => hash).join()),
    };
  });
}
