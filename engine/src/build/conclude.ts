import { emit, type Emitted } from "../bundler/emit/emit.ts";
import type { LinkedFile } from "../bundler/link/link.ts";
import { Redactor } from "../explain/redactor.ts";
import { historyLimits } from "../history/limits.ts";
import type { Rerun, Snapshot } from "../model/graph.ts";
import { type BuildRecord, type Diagnostic, RECORD_FORMAT } from "../model/record.ts";
import { BuildError } from "../system/diagnostics.ts";
import { errorMessage } from "../system/files.ts";
import { gitState } from "../system/git.ts";
import { downloadsOf } from "./downloads.ts";
import type { Session } from "./session.ts";

export interface Findings extends Pick<
  BuildRecord,
  "warnings" | "modules" | "causes" | "ignored" | "outputs" | "optionMetrics" | "shared"
> {
  errors: Diagnostic[];
  outputWarnings?: Diagnostic[];
  /** Hashes of objects that are already in the history. */
  graph: string[];
  reruns: Rerun[];
  snapshot: Snapshot;
}

/** The last moment at which a build can be cancelled. */
export function writeOutputs(session: Session, files: LinkedFile[]): Emitted & { errors: Diagnostic[] } {
  session.settings.signal?.throwIfAborted();
  session.clock.enter("write");
  try {
    return { ...emit(session, files), errors: [] };
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    return { outputs: [], errors: error.diagnostics };
  }
}

/** Saves the cache, and adds the record to the history. */
export function conclude(session: Session, found: Findings): BuildRecord {
  const { errors, outputWarnings = [], graph, reruns, snapshot, ...findings } = found;
  const { history, store, series, clock } = session;
  const previous = history?.previous(
    series,
    (_id, details) => details.graph.join() === session.table?.recordedGraph.join(),
  );
  const downloads = downloadsOf(session, found, previous);
  const redactor = new Redactor(session, session.latest?.table.config);
  const redacted = (problems: Diagnostic[]): Diagnostic[] => redactor.diagnostics(problems, Object.keys(snapshot.env));
  const warnings = [...redacted(findings.warnings), ...outputWarnings];
  if (session.sharing?.warning) warnings.push({ message: session.sharing.warning });
  if (store.damage)
    warnings.push({ message: `The cache was damaged (${store.damage}). What it lost was built again.` });
  try {
    session.saveCache();
  } catch (error) {
    warnings.push({
      message: `The cache could not be saved (${errorMessage(error)}), so the next build will repeat this one.`,
    });
  }
  const git = gitState(session.root);
  const record: BuildRecord = {
    format: RECORD_FORMAT,
    id: 0,
    previous: previous?.id ?? null,
    ...series,
    startedAt: clock.startedAt,
    status: errors.length > 0 ? "failed" : "ok",
    ...(errors.length > 0 && { errors: redacted(errors) }),
    ...(git && { git }),
    ...clock.read(),
    ...findings,
    ...downloads,
    warnings,
    stale: [],
  };
  if (!history) return record;
  const details = { graph, reruns: history.putObject(reruns), snapshot: history.putObject(snapshot) };
  return history.append(record, details, historyLimits(session.latest?.table.config?.options));
}
