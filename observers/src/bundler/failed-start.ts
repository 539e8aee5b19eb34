import { History } from "@culprit/engine/history";
import { toProjectPath } from "@culprit/engine/system";
import type { Account, Past } from "../observer.ts";
import { unstartedAccount } from "../unstarted.ts";
import type { FailedStart } from "./notes.ts";

/** The command may have failed before it knew its mode, so the record joins the last series that fits. */
export function accountOfFailedStart({ tool, mode, startedAt, durationMs, failure }: FailedStart, past: Past): Account {
  let series = { tool, mode: mode ?? "production", target: undefined as string | undefined };
  for (const record of new History(past.root).newestFirst()) {
    if (record.tool !== tool || (mode !== undefined && record.mode !== mode)) continue;
    series = { tool, mode: record.mode, target: record.target };
    break;
  }
  const last = past.recall(series);
  return {
    ...series,
    startedAt,
    durationMs,
    ...unstartedAccount(last),
    errors: [{ message: failure.message, ...(failure.file && { file: toProjectPath(past.root, failure.file) }) }],
    phases: [{ name: "start", ms: durationMs }],
    outputs:
      last?.record.outputs.flatMap((old) => (old.change === "removed" ? [] : [{ ...old, change: "same" as const }])) ??
      [],
    state: last?.state ?? null,
  };
}
