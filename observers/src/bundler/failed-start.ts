import { History } from "@culprit/engine/history";
import { toProjectPath } from "@culprit/engine/system";
import type { Account, Past } from "../observer.ts";
import type { FailedStart } from "./notes.ts";

/** A failed record that hands on all that the last build knew, so that the next is still explained against that one. */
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
    status: "failed",
    errors: [{ message: failure.message, ...(failure.file && { file: toProjectPath(past.root, failure.file) }) }],
    warnings: [],
    phases: [{ name: "start", ms: durationMs }],
    modules: { total: last?.record.modules.total ?? 0, rebuilt: [] },
    causes: [],
    ignored: [],
    stale: [],
    outputs:
      last?.record.outputs.flatMap((old) => (old.change === "removed" ? [] : [{ ...old, change: "same" as const }])) ??
      [],
    graph: last?.record.graph ?? { modules: [], requests: [] },
    reruns: [],
    snapshot: last?.record.snapshot ?? { files: {}, options: {}, env: {}, tools: {}, packages: {} },
    state: last?.state ?? null,
    places: last?.places ?? { caches: [], outputs: [] },
  };
}
