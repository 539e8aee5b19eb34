import { sumOf } from "@culprit/engine/lists";
import type { Cause, Change, Output } from "@culprit/engine/model";
import type { Build } from "../build.ts";
import type { Attribution } from "./attribute.ts";
import { cameOutSame, RESOLVING_KEYS } from "./newcomers.ts";

/** The keys of package.json that the bundler itself reads. */
export const BUNDLER_KEYS = [...RESOLVING_KEYS, "name", "type", "sideEffects", "browserslist"];

const APART_FROM_LINKING = /^(cache|snapshot|define|module|stats|infrastructureLogging|performance|watch\w*)$/;

/** Whether a change can reach the output with no module coming out otherwise. */
export function reachesLinking(change: Change): boolean {
  if (change.kind === "key") return change.file.endsWith("package.json") && BUNDLER_KEYS.includes(change.path[0] ?? "");
  return change.kind === "option" && !APART_FROM_LINKING.test(change.path[0] ?? "");
}

/** A failed build does not show that its output would have been the same. */
export function mayHaveChanged({ notes }: Build, outputs: Output[]): boolean {
  return notes.errors.length > 0 || outputs.some(({ change }) => change !== "same");
}

/** Gives each cause its verdict, and its share of wall time: that of its modules, and as much of all that follows. */
export function judge(build: Build, attributions: Attribution[], outputs: Output[]): Cause[] {
  const sharers = new Map<object, number>();
  for (const { modules } of attributions)
    for (const module of modules) sharers.set(module, (sharers.get(module) ?? 0) + 1);
  const compilingMs = sumOf(build.rebuilt, ({ ms }) => ms);
  const laterMs = sumOf(build.notes.phases, ({ name, ms }) => (name === "start" || name === "compile" ? 0 : ms));
  const outputChanged = mayHaveChanged(build, outputs);

  return attributions.map(({ change, modules, triggers }): Cause => {
    const all = [...modules];
    const files = [...new Set(all.map(({ file }) => file))].sort();
    const differing = new Set(all.filter((module) => !cameOutSame(build, module)).map(({ file }) => file));
    const same = files.length - differing.size;
    const ownMs = sumOf(all, (module) => module.ms / (sharers.get(module) ?? 1));
    const share = compilingMs > 0 ? ownMs / compilingMs : change.kind === "cache" ? 0 : 1 / attributions.length;
    const mattered = differing.size > 0 || (outputChanged && (triggers ?? [change]).some(reachesLinking));
    return {
      ...change,
      ...(triggers && { triggers }),
      modules: files,
      costMs: ownMs + share * laterMs,
      cameOutSame: same,
      verdict: same === 0 ? "needed" : mattered ? "partly-needless" : "needless",
    };
  });
}
