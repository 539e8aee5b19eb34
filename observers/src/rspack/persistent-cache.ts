import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { installedPackageOf } from "@culprit/engine/paths";
import type { CacheNotes, CacheWriter, Difference } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";
import { Receipts } from "../webpack/receipts.ts";
import type { Stats } from "./types.ts";

// Taken now: what traces the build's reads must not see ours.
const { existsSync, readdirSync } = fs;
const LOG = "rspack.persistentCache";
const SIGNING_INTERVAL_MS = 250;

/** Watches Rspack open and write its persistent cache. To be made before the first build. */
export class CacheWatch {
  readonly #link: Link;
  readonly #receipts: Receipts;
  readonly #writer: CacheWriter | null | undefined;
  #lastBuild: CacheWriter | undefined;
  #signing: NodeJS.Timeout | undefined;

  constructor(link: Link, location: string) {
    this.#link = link;
    this.#receipts = new Receipts(link.root, location, indexesIn);
    this.#writer = this.#receipts.writer();
  }

  /** What the first build found. */
  found(stats: Stats): Pick<CacheNotes, "dropped" | "writer"> {
    if (this.#writer === undefined) return { dropped: { reason: "missing", triggers: [] } };
    const { logging } = stats.toJson({ all: false, logging: "verbose", loggingDebug: [LOG] });
    return { writer: this.#writer, dropped: droppedBy((logging?.[LOG]?.entries ?? []).map(({ message }) => message)) };
  }

  /** Rspack writes in the background and tells nobody, and a watcher may be killed before it closes. */
  built(build: CacheWriter): void {
    this.#lastBuild = build;
    this.#signing ??= setInterval(() => this.#sign(), SIGNING_INTERVAL_MS).unref();
  }

  closed(): void {
    clearInterval(this.#signing);
    this.#sign();
  }

  #sign(): void {
    this.#link.guard(() => {
      if (this.#lastBuild && this.#receipts.writer() === null) this.#receipts.sign(this.#lastBuild);
    });
  }
}

/** The index of the module graph lists a hash for each of its packs. */
function indexesIn(location: string): string[] {
  const versions = existsSync(location) ? readdirSync(location).filter((name) => name.startsWith("rspack_v_")) : [];
  return versions.map((version) => path.join(location, version, "occasion_make_module_graph/_meta"));
}

/** The log names three paths of a kind at most. The rest is found from our own record. */
function droppedBy(log: string[]): CacheNotes["dropped"] {
  const invalidated = log.find((message) => message.includes("invalidated because build dependencies changed"));
  if (invalidated) {
    const triggers = Array.from(invalidated.matchAll(/^ {2}- (.+)$/gm), ([, file = ""]): Difference => {
      const folder = installedPackageOf(file)?.folder;
      return folder ? { kind: "package", path: folder } : { kind: "file", path: file, by: "content" };
    });
    return { reason: "build-dependencies", triggers };
  }
  const failed = log.find((message) => /^(meta|make) persistent cache recovery failed/.test(message));
  if (failed) return { reason: failed.includes("version does not match") ? "version" : "unreadable", triggers: [] };
  return undefined;
}

/** Rspack follows the imports of the files that are declared, as far as the first file of each package. */
export function buildDependenciesOf(declared: string[], context: string): CacheNotes["buildDependencies"] {
  const { cache } = Module.createRequire(path.join(context, "index.js"));
  const reached = new Set(declared.map((file) => path.resolve(context, file)));
  const files: string[] = [];
  const packages = new Set<string>();
  for (const file of reached) {
    const folder = installedPackageOf(file)?.folder;
    if (folder) packages.add(folder);
    else files.push(file);
    if (!folder) for (const { filename } of cache[file]?.children ?? []) if (filename) reached.add(filename);
  }
  return { files, packages: [...packages] };
}
