import fs from "node:fs";
import path from "node:path";
import type { AsyncSubscription, BackendType, Event } from "@parcel/watcher";
import { errorCode, STATE_FOLDER } from "../system/files.ts";
import { lazily } from "../system/lazy.ts";
import { isInside, namesInPath } from "../system/paths.ts";
import { realPathOf } from "../system/real-paths.ts";
import { concerns, type Interests } from "./interests.ts";

const parcelWatcher = lazily<typeof import("@parcel/watcher")>("@parcel/watcher");

/** Named, since the default would start Watchman wherever that is installed. */
const BACKENDS: Partial<Record<NodeJS.Platform, BackendType>> = {
  linux: "inotify",
  darwin: "fs-events",
  win32: "windows",
};

/** Too large or too busy to watch whole. What a build read in them is watched folder by folder. */
const LEFT_OUT = ["node_modules", ".git", STATE_FOLDER];

/** A folder that has just gone, or a parent of the project that we may pass through but not list. */
const HARMLESS = new Set(["ENOENT", "ENOTDIR", "ELOOP", "EACCES", "EPERM"]);

/**
 * Listens to the file system: whole trees for the project and for deep globs, and single folders for all else.
 * An event is only a hint. Whether anything changed is for the basis to say.
 */
export class Subscriptions {
  readonly #root: string;
  /** With the path that it is about, if that is known. */
  readonly #onHint: (file?: string) => void;
  readonly #trees = new Map<string, { subscription: AsyncSubscription; isOutdated: boolean }>();
  readonly #folders = new Map<string, fs.FSWatcher>();
  #outside: { paths: ReadonlySet<string>; basis: string; folders: Set<string> } | undefined;
  #interests: Interests = { paths: new Set(), folders: new Map() };

  constructor(root: string, onHint: (file?: string) => void) {
    this.#root = root;
    this.#onHint = onHint;
  }

  /** What happens after this resolves gives a hint. It gives the system's refusal, if a part could not be watched. */
  async cover(interests: Interests): Promise<unknown> {
    this.#interests = interests;
    const deep = [...interests.folders].flatMap(([folder, { isDeep }]) => (isDeep ? [realPathOf(folder)] : []));
    const roots = [...new Set([this.#root, ...deep])].filter(isFolder);
    const trees = roots.filter((folder) => !roots.some((other) => covers(other, folder)));
    const treeRefusal = await this.#coverTrees(trees);

    const folders = new Set([...interests.folders.keys(), ...this.#foldersOutside(trees, interests.paths)]);
    for (const folder of interests.busy ?? []) folders.add(folder);
    return this.#coverFolders(folders) ?? treeRefusal;
  }

  /** Worked out again only when paths have joined, since there is one for each module. */
  #foldersOutside(trees: string[], paths: ReadonlySet<string>): Set<string> {
    const basis = JSON.stringify([trees, paths.size]);
    if (this.#outside?.paths !== paths || this.#outside.basis !== basis) {
      const outside = [...paths].filter((file) => !trees.some((tree) => covers(tree, file)));
      this.#outside = { paths, basis, folders: new Set(outside.map((file) => path.dirname(file))) };
    }
    return this.#outside.folders;
  }

  async close(): Promise<void> {
    this.#coverFolders(new Set());
    await this.#coverTrees([]);
  }

  async #coverTrees(wanted: string[]): Promise<unknown> {
    let refusal: unknown;
    for (const [folder, { subscription, isOutdated }] of this.#trees) {
      if (wanted.includes(folder) && !isOutdated) continue;
      this.#trees.delete(folder);
      // It fails where the folder has gone, and then there is nothing left to stop.
      await subscription.unsubscribe().catch(() => {});
    }
    for (const folder of wanted.filter((each) => !this.#trees.has(each))) {
      let isOutdated = false;
      const onEvents = (error: Error | null, events: Event[] = []): void => {
        // On Linux a new folder is watched, but not the folders that it held by then, as after `mkdir -p` or a move.
        const hasNewFolder =
          process.platform === "linux" && events.some((event) => event.type !== "delete" && isFolder(event.path));
        if (error || hasNewFolder) (this.#trees.get(folder) ?? { isOutdated }).isOutdated = isOutdated = true;
        for (const event of events) if (event.type !== "update") this.#forget(event.path);
        for (const event of events) if (concerns(this.#interests, event.path)) this.#onHint(event.path);
        if (error || hasNewFolder) this.#onHint();
      };
      try {
        const ignore = LEFT_OUT.flatMap((name) => [`**/${name}`, `**/${name}/**`]);
        const options = { ignore, backend: BACKENDS[process.platform] };
        const subscription = await parcelWatcher().subscribe(folder, onEvents, options);
        this.#trees.set(folder, { subscription, isOutdated });
      } catch (error) {
        refusal = error;
      }
    }
    return refusal;
  }

  #coverFolders(wanted: Set<string>): unknown {
    let refusal: unknown;
    for (const folder of this.#folders.keys()) if (!wanted.has(folder)) this.#drop(folder);
    // Parents first: a folder that appears meanwhile is then either found or reported.
    for (const folder of [...wanted].filter((each) => !this.#folders.has(each)).sort()) {
      if (!isFolder(folder)) continue;
      try {
        const watcher = fs.watch(folder, (type, name) => {
          const file = path.join(folder, name ?? "");
          if (name !== null && !concerns(this.#interests, file)) return;
          if (type === "rename") this.#forget(file);
          this.#onHint(file);
        });
        watcher.on("error", () => {
          this.#drop(folder);
          this.#onHint();
        });
        this.#folders.set(folder, watcher);
      } catch (error) {
        if (!HARMLESS.has(errorCode(error) ?? "")) refusal = error;
      }
    }
    return refusal;
  }

  /** A watch stays with the folder that it began on, so one whose path was replaced must be made anew. */
  #forget(replaced: string): void {
    if (!this.#interests.paths.has(replaced)) return;
    const isAffected = (folder: string): boolean => folder === replaced || isInside(replaced, folder);
    for (const folder of this.#folders.keys()) if (isAffected(folder)) this.#drop(folder);
    for (const [folder, tree] of this.#trees) if (isAffected(folder)) tree.isOutdated = true;
  }

  #drop(folder: string): void {
    this.#folders.get(folder)?.close();
    this.#folders.delete(folder);
  }
}

function covers(tree: string, file: string): boolean {
  if (!isInside(tree, file)) return false;
  const names = namesInPath(file.slice(tree.length));
  return !names.some((name) => LEFT_OUT.includes(name));
}

function isFolder(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() === true;
  } catch {
    return false;
  }
}
