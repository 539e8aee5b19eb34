import { recordableSources } from "@culprit/engine/keys";
import { type Graph, hashesInName, type Ignored, type Snapshot, unhashedName } from "@culprit/engine/model";
import { digest } from "@culprit/engine/system";
import type { Account, Observer, Past, Recollection } from "../observer.ts";
import { withDownloads } from "../record/downloads.ts";
import { pairOutputs } from "../record/outputs.ts";
import { otherFilesIn } from "../record/reads.ts";
import { unstartedAccount } from "../unstarted.ts";
import { blame, cacheEventOf, distinct } from "./blame.ts";
import { Build, moduleOf } from "./build.ts";
import { causesOf, sharesOfTime } from "./causes.ts";
import { type Finding, unreadVariables } from "./changes.ts";
import { graphOf, rerunsOf } from "./graph.ts";
import type { ParcelNotes } from "./notes.ts";
import { findStale } from "./stale.ts";
import { type ParcelState, valueKey } from "./state.ts";

type Last = Recollection<ParcelState | undefined> | undefined;

export const observer: Observer = {
  explain(given, past) {
    const notes = given as ParcelNotes;
    const last: Last = past.recall(seriesOf(notes));
    const files = notes.outputs.map(
      (output) => [output.file, { hashes: hashesInName(output.file, output), modules: output.modules }] as const,
    );
    const bundle = { files: new Map(files), hashOf: digest };
    return withDownloads(explain(notes, past, last), past.root, last?.record, bundle);
  },
};

/** Parcel keeps a graph for each mode and set of entries. */
const seriesOf = ({ mode, entries }: ParcelNotes) => ({ tool: "parcel", mode, target: entries.join(" ") }) as const;

function explain(notes: ParcelNotes, past: Past, last: Last): Account<ParcelState | undefined> {
  const { startedAt, durationMs, phases, errors, cache } = notes;
  const status = errors.length > 0 ? ({ status: "failed", errors } as const) : ({ status: "ok" } as const);
  const summary = { ...seriesOf(notes), ...status, startedAt, durationMs, phases, warnings: [] };
  if (!cache) return { ...unstartedAccount(last), ...summary };

  const build = new Build(notes, last?.state, past.secrets);
  const event = cacheEventOf(build, last?.state);
  const blamed = blame(build, event);
  const modules = modulesOf(build, last?.state);
  const rebuilt = notes.runs.flatMap(({ id }) => moduleOf(build.requests.get(id)) ?? []);
  const same = new Set(
    rebuilt.filter((path) => modules[path]?.result && modules[path].result === build.before?.modules[path]?.result),
  );
  const written = notes.outputs.map(({ modules: _held, hashes, ...output }) => ({
    ...output,
    name: unhashedName(output.file, { hashes }),
  }));
  const outputs = errors.length > 0 ? [] : pairOutputs(written, last?.state?.outputs);
  const causes = causesOf(build, blamed, event, { same, outputs });
  const { stale, files, behind } = findStale(build);
  const graph = graphOf(build, modules);
  // A failed build has not seen everything, so what it missed stays as it was.
  const kept = errors.length > 0 ? build.before : undefined;
  return {
    ...summary,
    modules: { total: graph.modules.length, rebuilt },
    causes,
    ignored: errors.length > 0 ? [] : unreadVariables(build).map((change): Ignored => ({ ...change, why: "unread" })),
    stale,
    outputs,
    graph,
    reruns: rerunsOf(build, blamed, causes, same),
    snapshot: snapshotOf(build, graph),
    places: { caches: [cache.folder], outputs: errors.length > 0 ? (last?.places.outputs ?? []) : notes.outputFolders },
    state: {
      build: startedAt,
      version: notes.version,
      files: { ...kept?.files, ...files },
      packages: { ...kept?.packages, ...notes.packages },
      values: { ...kept?.values, ...build.values },
      envFiles: build.envFiles,
      behind,
      waiting: errors.length > 0 ? waitingAfter(build, blamed) : {},
      modules: { ...kept?.modules, ...modules },
      outputs: errors.length > 0 ? (last?.state?.outputs ?? []) : outputs,
    },
  };
}

/** A file that Parcel transforms in several ways is one module. */
function modulesOf(build: Build, last: ParcelState | undefined): ParcelState["modules"] {
  const shares = sharesOfTime(build);
  const failed = new Set(build.notes.runs.flatMap((run) => (run.failed ? run.id : [])));
  const ways = new Map<string, { results: (string | undefined)[]; ms: number }>();
  for (const request of build.notes.requests) {
    const path = moduleOf(request);
    if (path === undefined) continue;
    const { results = [], ms = 0 } = ways.get(path) ?? {};
    const result = failed.has(request.id) ? undefined : request.result?.hash;
    ways.set(path, { results: [...results, result], ms: ms + (shares.get(request.id) ?? 0) });
  }
  return Object.fromEntries(
    [...ways].map(([path, { results, ms }]) => {
      const hashes = results.filter((result) => result !== undefined).sort();
      const result = hashes.length > 0 ? digest(hashes.join()) : undefined;
      return [path, { result, ms: ms || (last?.modules[path]?.ms ?? 0) }];
    }),
  );
}

function waitingAfter({ notes, before, ran }: Build, blamed: Map<string, Finding[]>): ParcelState["waiting"] {
  const waiting = Object.fromEntries(Object.entries(before?.waiting ?? {}).filter(([id]) => !ran.has(id)));
  for (const id of [...Object.keys(notes.waiting), ...notes.runs.flatMap((run) => (run.failed ? run.id : []))])
    waiting[id] = distinct([...(blamed.get(id) ?? []), ...(waiting[id] ?? [])]);
  return waiting;
}

function snapshotOf({ notes, files, envFiles, values }: Build, graph: Graph): Snapshot {
  const configs = Object.entries(files).flatMap(([file, { value }]) =>
    value === undefined ? [] : [[file, value] as const],
  );
  const valuesOf = (kind: "env" | "option", names: object) =>
    Object.fromEntries(Object.keys(names).map((name) => [name, values[valueKey({ kind, name })] ?? null]));
  const parsed = { ...Object.fromEntries(configs), ...envFiles };
  return {
    files: parsed,
    options: valuesOf("option", notes.options),
    env: valuesOf("env", notes.env) as Snapshot["env"],
    tools: { parcel: notes.version },
    packages: notes.packages,
    sources: recordableSources(otherFilesIn(graph), parsed, (file) => notes.files[file]),
  };
}
