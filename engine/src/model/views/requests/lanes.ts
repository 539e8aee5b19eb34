/** `changed`: a new result went along it. `stopped`: early cutoff. `held`: there was no news. */
export type Flow = "changed" | "stopped" | "held";

/** A line from one row down to a later one that used its result. */
export interface Wire {
  from: number;
  to: number;
  /** Counted outwards from the rows. All wires from one row share it. */
  lane: number;
  flow: Flow;
}

/** Gives each row's wires the nearest lane that is free for their whole length. */
export function inLanes(wires: readonly Omit<Wire, "lane">[]): Wire[] {
  const end = (from: number) => Math.max(...wires.filter((wire) => wire.from === from).map(({ to }) => to));
  const spans = [...new Set(wires.map(({ from }) => from))].map((from) => ({ from, to: end(from) }));
  const lanes: (typeof spans)[] = [];
  // Short ones first, so that they lie inside the long ones and cross none.
  for (const span of spans.sort((a, b) => a.to - a.from - (b.to - b.from))) {
    const free = lanes.find((taken) => taken.every(({ from, to }) => to <= span.from || span.to <= from));
    if (free) free.push(span);
    else lanes.push([span]);
  }
  return wires.map((wire) => ({
    ...wire,
    lane: lanes.findIndex((taken) => taken.some(({ from }) => from === wire.from)),
  }));
}
