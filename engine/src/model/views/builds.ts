import type { BuildRecord } from "../record.ts";
import { headline } from "../wording.ts";
import { markedGroups } from "./causes.ts";
import { stateOf, type Overview } from "./overview.ts";

export interface BuildItem {
  id: number;
  /** `Build 12, production: Rebuilt 157 of 227 modules in 2.0 s (package.json › browserslist)`. */
  label: string;
  state: Overview["state"];
  /** From 0 to 1. A square root of its time, so that one cold build does not flatten all the others. */
  height: number;
  /** That of its costliest cause. */
  colour?: number;
}

const MOST_BUILDS = 200;

/** Oldest first. */
export function buildsOf(newestFirst: BuildRecord[]): BuildItem[] {
  const records = newestFirst.slice(0, MOST_BUILDS).reverse();
  const longest = Math.max(1, ...records.map(({ durationMs }) => durationMs));
  return records.map((record) => {
    const [top] = markedGroups(record);
    const kind = record.tool === "culprit" ? record.mode : `${record.tool}, ${record.mode}`;
    return {
      id: record.id,
      label: `Build ${record.id}, ${kind}: ${headline(record)}${top ? ` (${top.title})` : ""}`,
      state: stateOf(record),
      height: Math.sqrt(record.durationMs / longest),
      ...(top && { colour: top.mark.colour }),
    };
  });
}
