import type { GraphNode } from "@culprit/engine/model";

const ruler = document.createElement("canvas").getContext("2d");

/** Or else the last. `font` is a weight and a size. */
export function firstThatFits(texts: string[], font: string, room: number): string | undefined {
  if (!ruler) return texts[0];
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  return texts.find((text) => ruler.measureText(text).width <= room) ?? texts.at(-1);
}

/** The label, and then less and less of it: whole folders go from its start, never part of a word. */
export function labelsFor({ label, kind }: GraphNode): string[] {
  if (kind === "range") return [label, label.replace(/ – .*/, " – …")];
  const starts = [...label.matchAll(/\/(?=[^*])/g)].map(({ index }) => index + 1);
  return [0, ...starts].map((start) => label.slice(start));
}

export function statusesFor({ status }: GraphNode): string[] {
  return [status, status.replace(/ · .*/, "").replace(/ of ([\d,]+) .*/, " of $1")];
}
