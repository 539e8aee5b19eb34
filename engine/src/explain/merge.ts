import type { Change } from "../model/record.ts";

/** Two sightings of a change to one subject, as one change from the older value to the newer. */
export function mergeChange(older: Change, newer: Change): Change {
  const { before: _before, after: _after, ...merged } = { ...older, ...newer };
  const isRemoved = newer.change === "removed";
  const isAdded = older.change === "added" && !isRemoved;
  const before = isAdded ? undefined : older.before === undefined ? newer.before : older.before;
  const after = isRemoved ? undefined : newer.after === undefined ? older.after : newer.after;
  return {
    ...merged,
    ...(merged.change && { change: isRemoved ? "removed" : isAdded ? "added" : "changed" }),
    ...(before !== undefined && { before }),
    ...(after !== undefined && { after }),
  };
}
