import type { Cause } from "@culprit/engine/model";
import type { Build } from "../build.ts";
import { overwriting } from "./cache-event.ts";

const FIX = "Give each target a cache.name of its own.";
const NOTE = "Two targets share this cache, and undo each other on every switch.";

/** Marks what was rebuilt because two targets take turns in one cache. */
export function withSharedCacheTold(build: Build, causes: Cause[]): Cause[] {
  const [last, ...earlier] = build.before?.targets ?? [];
  const [target = ""] = build.now.targets;
  const hasSwitchedBack = build.notes.cache.type === "filesystem" && target !== last && earlier.includes(target);
  const isOverwritten = overwriting(build) !== undefined;
  return causes.map((cause) => {
    const isEviction = cause.kind === "cache" && cause.name === "evicted";
    const isOfSwitch = hasSwitchedBack && (cause.kind === "option" || cause.kind === "env") && cause.modules.length > 0;
    if (!isOfSwitch && !(isOverwritten && isEviction)) return cause;
    const note = [cause.note, isOfSwitch && NOTE].filter(Boolean).join(" ");
    return { ...cause, note, ...(build.notes.tool === "webpack" && { fix: FIX }) };
  });
}
