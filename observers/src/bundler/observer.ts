import { type Diagnostic, type Series } from "@culprit/engine/model";
import { toProjectPath } from "@culprit/engine/system";
import type { Account, Observer, Past, Recollection } from "../observer.ts";
import { withAdvice } from "./advice/index.ts";
import { Build } from "./build.ts";
import { attribute } from "./causes/attribute.ts";
import { leftovers } from "./causes/leftovers.ts";
import { withSharedCacheTold } from "./causes/shared-cache.ts";
import { judge } from "./causes/verdicts.ts";
import { withVisitors } from "./downloads.ts";
import { accountOfFailedStart } from "./failed-start.ts";
import { graphOf, rerunsOf, resultsOf, snapshotOf } from "./graph.ts";
import { inferDifferences } from "./inferred/differences.ts";
import { withInferredMarked } from "./inferred/marks.ts";
import type { BundlerNotes, FailedStart } from "./notes.ts";
import { outputsOf } from "./outputs.ts";
import type { BundlerState } from "./state.ts";

export const observer: Observer = {
  explain(given, past) {
    const notes = given as BundlerNotes | FailedStart;
    if ("failure" in notes) return accountOfFailedStart(notes, past);
    const before = recallBefore(notes, past);
    const build = new Build(notes, past.root, before);
    return withAdvice(withVisitors(accountOf(build), build), notes, past.root, before?.state);
  },
};

/** Builds are explained against each other if they have one compiler and one cache. */
function seriesOf({ tool, mode, compiler, cache }: BundlerNotes, root: string): Series {
  const place = cache.location === undefined ? "" : toProjectPath(root, cache.location);
  const name = compiler?.replace(/^compiler \d+$/, "") || undefined;
  const usualName = tool === "rspack" && name === undefined ? mode : `${name ?? "default"}-${mode}`;
  const isUsual = place === "" || place.startsWith(`node_modules/.cache/${tool}/${usualName}`);
  const target = [compiler, isUsual ? undefined : place.replace(/^node_modules\/\.cache\/\w+\//, "cache ")]
    .filter(Boolean)
    .join(", ");
  return { tool, mode, ...(target && { target }) };
}

function recallBefore(notes: BundlerNotes, past: Past): Recollection<BundlerState> | undefined {
  const last = past.recall<BundlerState>(seriesOf(notes, past.root));
  // A config that never loaded leaves a record, but nothing to compare with.
  return last?.state ? last : undefined;
}

function accountOf(build: Build): Account<BundlerState> {
  const { notes, now, pathOf } = build;
  const isInferred = notes.tool === "rspack";
  if (isInferred) inferDifferences(build);
  const outputs = outputsOf(build);
  const attributions = attribute(build);
  const { linking, ignored } = leftovers(build, attributions, outputs);
  const causes = withSharedCacheTold(build, judge(build, [...attributions, ...linking], outputs));
  const graph = graphOf(build);
  const located = ({ file, message, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    message: build.variables.inMessage(message),
    ...(file && { file: pathOf(file) }),
  });
  const isMeasured = notes.cache.type === "filesystem" && notes.cache.earlierBuilds === 0 && notes.errors.length === 0;
  return {
    ...seriesOf(notes, build.root),
    startedAt: notes.startedAt,
    status: notes.errors.length > 0 ? "failed" : "ok",
    ...(notes.errors.length > 0 && { errors: notes.errors.map(located) }),
    warnings: notes.warnings.map(located),
    durationMs: notes.durationMs,
    phases: notes.phases,
    ...(isMeasured && now.coldMs !== undefined && { cacheSavedMs: Math.round(now.coldMs - notes.durationMs) }),
    modules: { total: graph.modules.length, rebuilt: build.rebuilt.map(({ file }) => file) },
    ignored,
    stale: [],
    causes: isInferred ? withInferredMarked(build, causes) : causes,
    outputs,
    graph,
    reruns: rerunsOf(build, causes),
    snapshot: snapshotOf(build, graph),
    state: now,
    results: resultsOf(build),
    places: {
      caches: notes.cache.location ? [pathOf(notes.cache.location)] : [],
      outputs: [pathOf(notes.outputFolder)],
    },
  };
}
