import Module from "node:module";
import path from "node:path";
import { installedPackageOf } from "@culprit/engine/paths";
import type { CacheNotes, CacheWriter, Difference } from "../bundler/notes.ts";
import type { Link } from "../preload/probe.ts";
import { Receipts } from "./receipts.ts";
import { OWN_FILES, pathsIn, snapshotJudge } from "./snapshots.ts";
import type { Compiler, PackStrategy, Snapshot } from "./types.ts";

type Reason = NonNullable<CacheNotes["dropped"]>["reason"];

/** webpack tells of a dropped cache only in its log, which has these lines at any level. */
const REASONS: [RegExp, Reason][] = [
  [/^No pack exists/, "missing"],
  [/^Restored pack .*version doesn't match/s, "version"],
  [/^Restored pack .*build dependencies/s, "build-dependencies"],
  [/^Restor(ing|ed) pack .*(failed|unexpected)/s, "unreadable"],
];

/** Watches webpack open and write its filesystem cache. */
export class PackWatch {
  /** The build whose results the next write holds. */
  lastBuild: CacheWriter | undefined;
  readonly #link: Link;
  #receipts: Receipts | undefined;
  #strategy: PackStrategy | undefined;
  #writer: CacheWriter | null | undefined;
  #reason: Reason | undefined;
  #buildSnapshot: Snapshot | undefined;
  #judging: Promise<Difference[]> | undefined;
  /** At most 40, so they serve only where the snapshot is out of reach, or does not hold the difference. */
  readonly #logged: Difference[] = [];

  constructor(compiler: Compiler, link: Link) {
    this.#link = link;
    compiler.hooks.infrastructureLog.tap("Culprit", (origin, _level, args) => {
      if (origin.startsWith("webpack.cache.Pack")) link.guard(() => this.#hear(args ?? []));
    });
    onStrategy(compiler, (strategy) => link.guard(() => this.#watch(strategy)));
  }

  /** To be called before the first build. */
  open(location: string): void {
    this.#receipts = new Receipts(this.#link.root, location);
    this.#writer = this.#receipts.writer();
  }

  /** A build that changes nothing writes nothing. The cache that it found is the known one from then on. */
  adopt(): void {
    if (this.#writer === null && this.lastBuild) this.#receipts?.sign(this.lastBuild);
    this.#writer = undefined;
  }

  /** What the first build found. */
  async found(): Promise<Pick<CacheNotes, "dropped" | "writer">> {
    const judged = (await this.#judging) ?? [];
    const triggers = this.#reason !== "build-dependencies" ? [] : judged.length > 0 ? judged : this.#logged;
    return { writer: this.#writer, ...(this.#reason && { dropped: { reason: this.#reason, triggers } }) };
  }

  /** webpack works them out as it writes the cache, so a watcher's first build may have none. */
  buildDependencies(): CacheNotes["buildDependencies"] {
    const snapshot = this.#strategy?.buildSnapshot ?? this.#buildSnapshot;
    return snapshot && { files: pathsIn(snapshot, OWN_FILES), packages: pathsIn(snapshot, ["managedItemInfo"]) };
  }

  #hear([message, subject]: unknown[]): void {
    if (typeof message !== "string") return;
    if (message.startsWith("Stored pack")) {
      if (this.lastBuild) this.#receipts?.sign(this.lastBuild);
      this.#buildSnapshot = this.#strategy?.buildSnapshot;
    }
    const invalid = /^(.+) invalidated because (.*)/s.exec(message);
    if (invalid?.[1]) this.#logged.push(loggedDifference(invalid[1], `${invalid[2]} ${String(subject)}`));
    this.#reason ??= REASONS.find(([pattern]) => pattern.test(message))?.[1];
  }

  #watch(strategy: PackStrategy): void {
    this.#strategy = strategy;
    const files = strategy.fileSystemInfo;
    const judge = snapshotJudge(files);
    const check = files.checkSnapshotValid;
    // The first snapshot that it checks is that of the build dependencies.
    files.checkSnapshotValid = (snapshot, callback) => {
      files.checkSnapshotValid = check;
      check.call(files, snapshot, (error, isValid) => {
        if (isValid) this.#buildSnapshot = snapshot;
        else this.#judging = judge(snapshot).catch(() => []);
        callback(error, isValid);
      });
    };
  }
}

function loggedDifference(file: string, reason: string): Difference {
  if (reason.includes("didn't exist before")) return { kind: "appeared", path: file };
  if (installedPackageOf(file)?.folder === file) return { kind: "package", path: file };
  return { kind: "file", path: file, by: /timestamp|start time/.test(reason) ? "timestamp" : "content" };
}

interface CachePlugin {
  strategy: PackStrategy;
  apply: (this: CachePlugin, compiler: Compiler) => void;
}

const listeners = new WeakMap<Compiler, (strategy: PackStrategy) => void>();
const wrapped = new WeakSet<CachePlugin>();

/** No hook gives the strategy, so it is taken from the plugin that holds it. A bundled webpack has no such file. */
function onStrategy(compiler: Compiler, listener: (strategy: PackStrategy) => void): void {
  const load = Module.createRequire(path.join(compiler.context, "index.js"));
  const compilerFile = Object.keys(load.cache).find(
    (file) => file.endsWith("Compiler.js") && load.cache[file]?.exports === compiler.constructor,
  );
  if (compilerFile === undefined) return;
  const { prototype } = load(path.join(compilerFile, "../cache/IdleFileCachePlugin.js")) as { prototype: CachePlugin };
  listeners.set(compiler, listener);
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  const { apply } = prototype;
  prototype.apply = function (owner) {
    listeners.get(owner)?.(this.strategy);
    apply.call(this, owner);
  };
}
