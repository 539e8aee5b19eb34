import { redactConfig, redactValue, redactVariable } from "@culprit/engine/keys";
import type { Cause, Change, Json } from "@culprit/engine/model";
import type { Account } from "../observer.ts";

/**
 * What holds for every tool's record: each rebuilt module has a cause, if only `unknown`; the costliest cause comes
 * first; costs fit in the build's time; and no value that looks like a secret is in clear.
 */
export function heldToContract(account: Account): Account {
  const rebuilt = [...new Set(account.modules.rebuilt)].sort();
  const explained = new Set(account.causes.flatMap(({ modules }) => modules));
  const unexplained = rebuilt.filter((module) => !explained.has(module));
  const unknown: Cause = { kind: "unknown", modules: unexplained, costMs: 0, cameOutSame: 0, verdict: "needed" };
  const found = unexplained.length > 0 ? [...account.causes, unknown] : account.causes;
  const durationMs = Math.round(account.durationMs);
  const scale = Math.min(1, durationMs / found.reduce((sum, { costMs }) => sum + costMs, 0) || 0);
  const sorted = found.toSorted((a, b) => b.costMs - a.costMs);
  const moved = found.map((cause) => sorted.indexOf(cause));
  return {
    ...account,
    durationMs,
    phases: account.phases.map(({ name, ms }) => ({ name, ms: Math.round(ms) })),
    modules: { total: account.modules.total, rebuilt },
    causes: sorted.map((cause) => ({ ...redacted(cause), costMs: Math.floor(cause.costMs * scale) })),
    // A failed build may have stopped before a key's reader, so it knows only that a file's content is the same.
    ignored: account.ignored.filter(({ kind }) => account.status === "ok" || kind === "file").map(redacted),
    stale: account.stale.map(redacted),
    reruns: account.reruns.map((rerun) => ({ ...rerun, causes: rerun.causes.flatMap((index) => moved[index] ?? []) })),
  };
}

/** A last guard. It cannot know which options were made from a variable: an observer hides those itself. */
function redacted<Kind extends Change>(change: Kind): Kind {
  const { before, after } = change;
  return {
    ...change,
    ...(before !== undefined && { before: redactedValue(change, before) }),
    ...(after !== undefined && { after: redactedValue(change, after) }),
  };
}

function redactedValue(change: Change, value: Json): Json {
  if (change.kind === "key") return redactConfig(change.file, value, change.path);
  if (change.kind === "option") return redactValue(value, change.path);
  return change.kind === "env" && typeof value === "string" ? redactVariable(change.name, value, {}) : value;
}
