import { setImmediate as nextTurn } from "node:timers/promises";
import { parentOf } from "../system/paths.ts";
import type { Basis } from "./basis.ts";

/** About a millisecond's worth. */
const STATS_AT_ONCE = 128;

/**
 * The paths that may have changed. Events name most of them, so a build need not wait for a look at all. That look
 * still follows every build and every event, in slices, so an event that never came delays an edit and cannot lose it.
 */
export class Suspects {
  #paths = new Set<string>();
  #next = 0;

  get paths(): string[] {
    return [...this.#paths];
  }

  /** With its folder, whose stamp vouches for what lies in it. */
  add(file: string): void {
    this.#paths.add(file).add(parentOf(file));
  }

  /** Hands them to a build. Those that it does not deal with are found again by the next sweep. */
  take(): ReadonlySet<string> {
    const taken = this.#paths;
    this.#paths = new Set();
    return taken;
  }

  /** Looks at each path, and gives false if it was interrupted. The next sweep goes on from there. */
  async sweep(basis: Basis, isInterrupted: () => boolean): Promise<boolean> {
    const { all } = basis.paths;
    for (let count = 1; count <= all.length; count++) {
      const file = all[(this.#next = (this.#next + 1) % all.length)] ?? "";
      if (!basis.isUntouched(file)) this.#paths.add(file);
      if (count % STATS_AT_ONCE > 0) continue;
      await nextTurn();
      if (isInterrupted()) return false;
    }
    return true;
  }
}
