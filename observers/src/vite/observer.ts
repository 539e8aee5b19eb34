import type { Cause, Rerun, Series } from "@culprit/engine/model";
import { toProjectPath } from "@culprit/engine/system";
import { BASELINE, idleCause } from "../causes.ts";
import { causesOf, gatherCauses, unreadKeys } from "../hashed/causes.ts";
import type { Account, Observer, Past } from "../observer.ts";
import { pairOutputs } from "../record/outputs.ts";
import { isOutOfStep, UNOBSERVED, whyOptimized } from "./changes.ts";
import { readConfig } from "./config.ts";
import { graphOf, requestOf, snapshotOf } from "./graph.ts";
import type { ViteNotes } from "./notes.ts";
import { leftIn, stateOf, type ViteState } from "./state.ts";

const USUAL_FOLDER = "node_modules/.vite/deps";

export const observer: Observer = { explain: (notes, past) => explain(notes as ViteNotes, past) };

function explain(notes: ViteNotes, past: Past): Account<ViteState> {
  const { root } = past;
  const { made, error } = notes;
  const folder = toProjectPath(root, notes.folder);
  // Every mode shares the one folder, so a series is told by that alone.
  const series: Series = { tool: "vite", mode: "development", ...(folder !== USUAL_FOLDER && { target: folder }) };
  const last = past.recall<ViteState>(series);
  const config = readConfig(notes.config, [...notes.secrets, ...past.secrets]);
  const now = stateOf(root, notes, config);
  const before = last?.state;
  const trusted = isOutOfStep(notes, before) ? undefined : before;
  const state = made || !trusted ? now : { ...now, sources: trusted.sources, ms: trusted.ms };
  const snapshot = snapshotOf(root, notes.version, config, state);
  const graph = graphOf(state, snapshot);

  const results = new Map(trusted?.dependencies.map(({ module, result }) => [module, result]));
  const changes = made || error ? whyOptimized(notes, before, state) : [];
  const redone = (made ? state.dependencies : []).map(({ module, result }, index) => ({
    module,
    changes,
    ms: graph.modules[index]?.ms ?? 0,
    cameOutSame: results.get(module) === result,
  }));
  const causes = redone.length > 0 ? gatherCauses(redone) : changes.map(idleCause);
  if (!trusted && causes.length === 0) causes.push(idleCause(before ? UNOBSERVED : { ...UNOBSERVED, note: BASELINE }));

  const outputs = (leftIn(notes)?.outputs ?? []).map(({ name, bytes, hash }) => {
    const entry = state.dependencies.find((dependency) => dependency.outputs[0] === name)?.module;
    return { name, file: `${folder}/${name}`, bytes, hash, ...(entry && { entry }) };
  });
  return {
    ...series,
    startedAt: new Date(notes.startTime).toISOString(),
    ...(error ? { status: "failed", errors: [{ message: error.replace(/\n +at .*/g, "") }] } : { status: "ok" }),
    warnings: [],
    durationMs: now.ms,
    phases: [
      { name: made || error ? "scan" : "check", ms: notes.scanMs },
      { name: "bundle", ms: notes.bundleMs },
    ].filter(({ ms }) => ms > 0),
    modules: { total: state.dependencies.length, rebuilt: redone.map(({ module }) => module) },
    causes,
    ignored: last ? unreadKeys(last.record, snapshot.files, causes) : [],
    stale: trusted && !made && !error ? staleSources(trusted, now) : [],
    outputs: pairOutputs(outputs, last?.record.outputs),
    reruns: redone.map(({ module, cameOutSame }): Rerun => ({
      id: requestOf(module),
      outcome: !results.has(module) ? "new" : cameOutSame ? "same" : "changed",
      differed: [],
      via: [],
      causes: causesOf(module, causes),
    })),
    graph,
    snapshot,
    state,
    places: { caches: [folder], outputs: [folder] },
  };
}

function staleSources(bundled: ViteState, now: ViteState): Cause[] {
  return Object.entries(bundled.sources)
    .filter(([file, hash]) => now.sources[file] !== hash)
    .map(([file]) => ({
      ...idleCause({ kind: "file", file, change: now.sources[file] ? "changed" : "removed" }),
      modules: now.dependencies.filter(({ sources }) => sources.includes(file)).map(({ module }) => module),
      note: "Vite does not look at a dependency's files again, and serves the old bundle.",
      fix: "Start Vite once with --force.",
    }));
}
