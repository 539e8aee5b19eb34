import type { Account, Recollection } from "./observer.ts";

/** For a build that failed before it looked at anything. The next one is still explained against `last`. */
export function unstartedAccount<State>(last: Recollection<State> | undefined) {
  return {
    status: "failed",
    warnings: [],
    modules: { total: last?.record.modules.total ?? 0, rebuilt: [] },
    causes: [],
    ignored: [],
    stale: [],
    outputs: [],
    reruns: [],
    graph: last?.record.graph ?? { modules: [], requests: [] },
    snapshot: last?.record.snapshot ?? { files: {}, options: {}, env: {}, tools: {}, packages: {} },
    places: last?.places ?? { caches: [], outputs: [] },
    state: last?.state,
  } satisfies Partial<Account<State | undefined>>;
}
