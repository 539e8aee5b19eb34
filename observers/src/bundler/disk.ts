import fs from "node:fs";
import path from "node:path";
import { formatOf } from "@culprit/engine/keys";
import { contentHashes, isInstalled, toSystemPath } from "@culprit/engine/system";
import type { BundlerState, FileState, PackageState } from "./state.ts";

/** A larger one is data or a lockfile. */
const LARGEST_CONFIG = 100_000;
const MOST_LISTED = 5000;
const INSTALL_MARKS = [".package-lock.json", ".modules.yaml", ".yarn-integrity", ".yarn-state.yml"];

/** The files as they are after a build. Each is looked at once, and hashed only if its stat is new. */
export class Disk {
  readonly #root: string;
  readonly #known: BundlerState["files"];
  readonly #startedAt: number;
  readonly #files = new Map<string, FileState | null>();
  readonly #packages = new Map<string, PackageState | undefined>();

  constructor(root: string, startedAt: string, known: BundlerState["files"] = {}) {
    this.#root = root;
    this.#known = known;
    this.#startedAt = Date.parse(startedAt);
  }

  file(file: string): FileState | null {
    if (!this.#files.has(file)) this.#files.set(file, attempt(() => this.#look(file)) ?? null);
    return this.#files.get(file) ?? null;
  }

  isConfig(file: string): boolean {
    if (isInstalled(file) || formatOf(file) === undefined || /(^|\/)[^/]*-lock\.\w+$/.test(file)) return false;
    return (this.file(file)?.size ?? Infinity) < LARGEST_CONFIG;
  }

  package(folder: string): PackageState | undefined {
    const read = (): PackageState => {
      const text = fs.readFileSync(toSystemPath(this.#root, `${folder}/package.json`), "utf8");
      const { version = "", dependencies = {} } = JSON.parse(text) as { version?: string; dependencies?: object };
      return { version, requires: Object.keys(dependencies) };
    };
    if (!this.#packages.has(folder)) this.#packages.set(folder, attempt(read));
    return this.#packages.get(folder);
  }

  /** Its files at any depth, or undefined if they are too many to follow. */
  list(folder: string): string[] | undefined {
    const files: string[] = [];
    const folders = [folder];
    for (const current of folders) {
      const entries = attempt(() => fs.readdirSync(toSystemPath(this.#root, current), { withFileTypes: true })) ?? [];
      for (const entry of entries) {
        if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
        (entry.isDirectory() ? folders : files).push(path.posix.join(current, entry.name));
      }
      if (files.length + folders.length > MOST_LISTED) return undefined;
    }
    return files.sort();
  }

  /** The package.json that rules a file of the project. */
  manifestOf(file: string): string | undefined {
    for (let folder = path.posix.dirname(file); ; folder = path.posix.dirname(folder)) {
      const manifest = path.posix.join(folder, "package.json");
      if (this.file(manifest)) return manifest;
      if (folder === path.posix.dirname(folder)) return undefined;
    }
  }

  installedAt(): number | undefined {
    return INSTALL_MARKS.map((name) => this.file(`node_modules/${name}`)?.mtimeMs).find(Boolean);
  }

  #look(file: string): FileState | undefined {
    const place = toSystemPath(this.#root, file);
    const stat = fs.statSync(place, { throwIfNoEntry: false });
    if (!stat?.isFile()) return undefined;
    const { mtimeMs, ctimeMs, size } = stat;
    const known = this.#known[file];
    if (known?.hash && known.mtimeMs === mtimeMs && known.ctimeMs === ctimeMs && known.size === size) return known;
    const isTooFresh = mtimeMs > this.#startedAt + 1 && mtimeMs <= Date.now();
    return { ...(isTooFresh ? { hash: "" } : contentHashes(fs.readFileSync(place))), mtimeMs, ctimeMs, size };
  }
}

/** What cannot be read counts as absent. */
function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
