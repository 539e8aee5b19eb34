import type { Phase } from "@culprit/engine/model";

/** Cuts a build's wall time into phases. A phase that is entered twice is summed. */
export class PhaseClock {
  readonly startedAt = new Date().toISOString();
  readonly #spent = new Map<string, number>();
  #current: string | undefined;
  #since = performance.now();

  /** With no name, the clock stands still. */
  enter(name?: string): void {
    const now = performance.now();
    if (this.#current) this.#spent.set(this.#current, (this.#spent.get(this.#current) ?? 0) + now - this.#since);
    this.#current = name;
    this.#since = now;
  }

  get phases(): Phase[] {
    return Array.from(this.#spent, ([name, ms]) => ({ name, ms }));
  }
}

/** Modules compile at the same time, so each moment is shared among those at work: the shares add up to wall time. */
export class SharedClock<Worker> {
  readonly #joinedAt = new Map<Worker, number>();
  /** What one that was at work all along would have been given. */
  #share = 0;
  #since = 0;

  start(worker: Worker): void {
    this.#advance();
    this.#joinedAt.set(worker, this.#share);
  }

  stop(worker: Worker): number {
    this.#advance();
    const joinedAt = this.#joinedAt.get(worker) ?? this.#share;
    this.#joinedAt.delete(worker);
    return this.#share - joinedAt;
  }

  #advance(): void {
    const now = performance.now();
    if (this.#joinedAt.size > 0) this.#share += (now - this.#since) / this.#joinedAt.size;
    this.#since = now;
  }
}
