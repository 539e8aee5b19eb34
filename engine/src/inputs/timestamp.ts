import { ABSENT, isTooFresh, stampOf } from "./disk.ts";
import { changeBetween, type InputKind } from "./kind.ts";

const PAUSE_MS = 20;
/** Past the step of the coarsest clock. */
const MOST_PAUSES = 140;

/** A file by its stat alone, for `cache.strategy: "timestamp"`. Any change of stat counts, and nothing is hashed. */
export const timestampInput: InputKind = {
  name: "timestamp",
  fingerprint(file, { disk, now }) {
    // With no hash to fall back on, a stamp that a second save could share is waited out.
    let stamp = disk.stamp(file);
    for (let pauses = 0; isTooFresh(stamp) && pauses < MOST_PAUSES; pauses++) {
      if (pauses > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
      stamp = stampOf(disk.systemPath(file));
    }
    return isTooFresh(stamp) ? `${stamp} ${now}` : stamp;
  },
  source: (file) => file,
  changes(file, before, after) {
    const change = changeBetween(before, after);
    if (before === ABSENT || after === ABSENT) return [{ kind: "file", file, change }];
    return [{ kind: "file", file, change, byTimestamp: true }];
  },
  describe: (file) => ({ kind: "file", file }),
};
