const MOST_RESTARTS = 3;
const WINDOW_MS = 180_000;

/** Keeps what crashes at every start from being started for ever. */
export class CrashBudget {
  #crashes: number[] = [];

  /** Counts a crash, and tells whether to start again. After a no, the count begins anew. */
  allowsRestart(now = Date.now()): boolean {
    this.#crashes = [...this.#crashes.filter((time) => now - time < WINDOW_MS), now];
    if (this.#crashes.length <= MOST_RESTARTS) return true;
    this.#crashes = [];
    return false;
  }
}
