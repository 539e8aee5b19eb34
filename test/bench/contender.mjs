import { once } from "node:events";
import { App } from "./app.mjs";
import { outputHolds } from "./output.mjs";
import { Process, timeCommand } from "./processes.mjs";

const PATIENCE_MS = 600_000;

/** A tool with its copy of an app. */
export class Contender {
  /** The mode whose cache is on disk and up to date. */
  #warmFor;
  watcher;
  /** Of the last edit. */
  mark;

  constructor(tool, size, options, name = tool.name) {
    this.tool = tool;
    this.name = name;
    this.app = new App(size, options);
  }

  /** Does, untimed, whatever a case needs and the cases before it have not left behind. */
  async prepare({ mode, isCold, isWatched }) {
    if (!isWatched) await this.stop();
    if (isCold) return;
    if (isWatched && !this.watcher) {
      if (this.#warmFor !== mode) this.app.forget();
      this.#warmFor = undefined;
      this.watcher = new Process(this.tool.watch(), this.app.root);
      await this.#reported();
      await this.watcher.settle(300);
    }
    if (!isWatched && this.#warmFor !== mode && !this.tool.hasNoCache) await this.measure({ mode, isCold: true });
  }

  /** One round of a case. Throws if the edit does not reach the output. */
  async measure({ mode, isCold, isWatched, change, quietMs }) {
    if (isWatched) return this.#measureWatched(change, quietMs);
    if (isCold) this.app.forget();
    this.mark = change?.(this.app);
    const sample = await timeCommand(this.tool.build(mode), this.app.root);
    this.#warmFor = mode;
    if (this.mark && !outputHolds(this.app, this.mark)) throw new Error(`${this.name}'s output lacks "${this.mark}"`);
    return sample;
  }

  async stop() {
    await this.watcher?.end();
    this.watcher = undefined;
  }

  async #measureWatched(change, quietMs) {
    // Drops what was printed of earlier builds.
    this.watcher.child.stdout.read();
    const start = performance.now();
    this.mark = change(this.app);
    this.watcher.child.stdin.write("\n");
    for (;;) {
      await this.#reported();
      const ms = performance.now() - start;
      if (!outputHolds(this.app, this.mark)) continue;
      await this.watcher.settle(quietMs);
      return { ...this.watcher.sample(), ms };
    }
  }

  async #reported() {
    const { child, ended } = this.watcher;
    const signal = AbortSignal.timeout(PATIENCE_MS);
    while (child.stdout.read() === null) {
      const end = await Promise.race([ended, once(child.stdout, "readable", { signal })]);
      if (end instanceof Error) throw end;
    }
  }
}
