import type { Phase } from "../model/index.ts";
import type { Progress } from "../settings.ts";

/** Wall time, phase by phase. */
export class Clock {
  readonly startedAt = new Date().toISOString();
  readonly #spent = new Map<Progress["phase"], number>();
  #phase: Progress["phase"] = "check";
  #since = performance.now();

  enter(phase: Progress["phase"]): void {
    const now = performance.now();
    this.#spent.set(this.#phase, this.spentOn(this.#phase) + now - this.#since);
    [this.#phase, this.#since] = [phase, now];
  }

  spentOn(phase: Progress["phase"]): number {
    return this.#spent.get(phase) ?? 0;
  }

  read(): { durationMs: number; phases: Phase[] } {
    this.enter(this.#phase);
    const total = [...this.#spent.values()].reduce((sum, ms) => sum + ms, 0);
    return {
      durationMs: Math.ceil(total),
      phases: [...this.#spent].map(([name, ms]) => ({ name, ms: Math.floor(ms) })),
    };
  }
}
