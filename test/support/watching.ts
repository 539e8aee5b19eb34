import { watch } from "@culprit/engine";
import { onTestFinished } from "vitest";

/** Hands out what arrives, in order, to those who wait for it. */
export class Arrivals {
  unclaimed = [];
  #waiting = [];

  add = (item) => void (this.#waiting.shift() ?? ((each) => this.unclaimed.push(each)))(item);

  next = async () => {
    const item = this.unclaimed.shift() ?? (await new Promise((resolve) => this.#waiting.push(resolve)));
    if (item instanceof Error) throw item;
    return item;
  };
}

/** A watcher that is closed after the test. `next()` gives its next record, and throws what it reports. */
export async function watching(settings) {
  const { add, next, unclaimed } = new Arrivals();
  const watcher = await watch({ onError: add, ...settings }, add);
  onTestFinished(() => watcher.close());
  return { ...watcher, next, unclaimed };
}
