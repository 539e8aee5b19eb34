import type { Pass } from "../build/pass.ts";
import { type Change, pathsOverlap } from "../model/index.ts";

export type WasRead = (change: Change) => boolean;

/** Whether a change made any request run, if only one that gathers settings. */
export function wasReadIn({ steps }: Pass): WasRead {
  const seen = [...new Set([...steps.values()].flatMap(({ rerun }) => rerun?.changes ?? []))];
  return (change) =>
    seen.some((other) => {
      if (other.kind === "env" && change.kind === "env") return other.name === change.name;
      if (!("path" in other) || !("path" in change)) return false;
      return other.kind === change.kind && other.file === change.file && pathsOverlap(other.path, change.path);
    });
}
