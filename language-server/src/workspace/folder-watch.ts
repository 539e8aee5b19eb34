import fs from "node:fs";
import path from "node:path";
import { namesInPath, toProjectPath } from "@culprit/engine/system";

/** Watches a folder under `base` that may not be there yet, and may be removed and made again. */
export class FolderWatch {
  readonly #base: string;
  readonly #steps: string[];
  readonly #onChange: () => void;
  readonly #onError: (error: unknown) => void;
  #watchers: fs.FSWatcher[] = [];

  constructor(base: string, folder: string, onChange: () => void, onError: (error: unknown) => void) {
    this.#base = base;
    this.#steps = namesInPath(toProjectPath(base, folder));
    this.#onChange = onChange;
    this.#onError = onError;
    this.#watchEachStep();
  }

  close(): void {
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  #watchEachStep(): void {
    this.close();
    for (let depth = 0; depth <= this.#steps.length; depth++) {
      const next = this.#steps[depth];
      try {
        const watcher = fs.watch(path.join(this.#base, ...this.#steps.slice(0, depth)), (_event, name) => {
          if (next !== undefined && name !== null && name !== next) return;
          // Watch first and tell afterwards, so that nothing can happen unseen between the two.
          if (next !== undefined) this.#watchEachStep();
          this.#onChange();
        });
        // Windows reports the removal of a watched folder as an error. The watcher above it sees that too.
        this.#watchers.push(watcher.on("error", () => watcher.close()));
      } catch (error) {
        if (!["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) this.#onError(error);
        return;
      }
    }
  }
}
