import type { GraphNode } from "@culprit/engine/model";

/** The label, and then less and less of it: whole folders go from its start, never part of a word. */
export function labelsFor({ label, kind }: GraphNode): string[] {
  if (kind === "range") return [label, label.replace(/ – .*/, " – …")];
  const starts = [...label.matchAll(/\/(?=[^*])/g)].map(({ index }) => index + 1);
  const ends = starts.map((start) => label.slice(start));
  return [label, ...ends.map((end) => `…/${end}`), ...ends.slice(-1)];
}

export function statusesFor({ status }: GraphNode): string[] {
  return [status, status.replace(/ result$/, ""), status.replace(/ · .*/, "").replace(/ of ([\d,]+) .*/, " of $1")];
}
