import fs from "node:fs";
import { errorCode, ifThere } from "../../system/files.ts";
import { toSystemPath } from "../../system/paths.ts";
import type { PluginBuild } from "../types.ts";

/** Records files that a library has already read by itself. Make it before the library starts. */
export class Dependencies {
  readonly #build: PluginBuild;
  readonly #startedAt = Date.now() + 1;

  constructor(build: PluginBuild) {
    this.#build = build;
  }

  /** Its text, if it is there. */
  file(file: string): string | undefined {
    try {
      return this.#build.readFile(file);
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
      return undefined;
    } finally {
      this.#distrustIfFresh(file);
    }
  }

  glob(pattern: string): string[] {
    const files = this.#build.glob(pattern);
    for (const file of files) this.#distrustIfFresh(file);
    return files;
  }

  /** After a save between the library's read and ours, the result would be stored under content that it never saw. */
  #distrustIfFresh(file: string): void {
    const changedAt = ifThere(() => fs.statSync(toSystemPath(this.#build.root, file)))?.mtimeMs ?? 0;
    if (changedAt > this.#startedAt && changedAt <= Date.now() + 1) {
      this.#build.uncacheable("A file that it reads was saved while it ran.");
    }
  }
}
