import { createHash } from "node:crypto";

/** The same choices for the same seed, on every machine. */
export class Random {
  #seed;
  #draws = 0;

  constructor(seed) {
    this.#seed = seed;
  }

  below(limit) {
    return createHash("sha256").update(`${this.#seed} ${this.#draws++}`).digest().readUInt32LE() % limit;
  }

  chance(percent) {
    return this.below(100) < percent;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  some(items, percent = 50) {
    return items.filter(() => this.chance(percent));
  }

  shuffled(items) {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }

  /** From a small stock, so that old values come back. Now and then too long to serve as its own fingerprint. */
  word() {
    return `w${this.below(5)}`.repeat(this.chance(8) ? 60 : 1);
  }
}
