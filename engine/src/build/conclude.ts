import { emit, type Emitted } from "../bundler/emit/emit.ts";
import type { LinkedFile } from "../bundler/link/link.ts";
import { Redactor } from "../explain/redactor.ts";
import { historyLimits } from "../history/limits.ts";
import type { Rerun, Snapshot } from "../model/graph.ts";
import { type BuildRecord, type Diagnostic, RECORD_FORMAT } from "../model/record.ts";
import { BuildError } from "../system/diagnostics.ts";
import { gitState } from "../system/git.ts";
import { downloadsOf } from "./downloads.ts";
import { cacheMark, cacheWarnings, evictionWarning, thrownBy } from "./saving.ts";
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
  session.throwIfVoid();
  session.clock.enter("write");
  try {
    return { ...emit(session, files), errors: [] };
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    return { outputs: [], errors: error.diagnostics };
  }
}

/**
 * Saves the cache, and adds the record to the history. The table comes after the record: a build that dies between
 * the two is explained again by the next, where the other order would leave its changes out of the history.
 */
export async function conclude(session: Session, found: Findings): Promise<BuildRecord> {
  const { errors, outputWarnings = [], graph, reruns, snapshot, ...findings } = found;
  const { history, store, series, clock } = session;
  const previous = history?.previous(series, session.table?.recordedGraph);
  const downloads = downloadsOf(session, found, previous);
  const redactor = new Redactor(session, session.latest?.table.config);
  const redacted = (problems: Diagnostic[]): Diagnostic[] => redactor.diagnostics(problems, Object.keys(snapshot.env));
  const warnings = [...redacted(findings.warnings), ...outputWarnings];
  if (session.sharing?.warning) warnings.push({ message: session.sharing.warning });
  // Before the results, so that a build which cannot be recorded does not fill the cache.
  const details = history && { graph, reruns: history.putObject(reruns), snapshot: history.putObject(snapshot) };
  const failure = thrownBy(() => session.saveResults());
  // Where the output could not be written either, its error has said why.
  const isOutputRefused = errors.length > 0 && session.latest?.table.result !== undefined;
  if (failure === undefined || !isOutputRefused) warnings.push(...cacheWarnings(store.damage, failure));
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
  if (!history || !details) return record;
  const saved = failure === undefined && { savedTo: cacheMark(session) };
  const recorded = history.append(
    record,
    { ...details, ...saved },
    historyLimits(session.latest?.table.config?.options),
  );
  if (failure !== undefined) return recorded;
  try {
    session.saveTable();
  } catch (error) {
    return { ...recorded, warnings: [...recorded.warnings, ...cacheWarnings(undefined, error)] };
  }
  try {
    await session.keepCacheWithinSize();
    return recorded;
  } catch (error) {
    return { ...recorded, warnings: [...recorded.warnings, evictionWarning(error)] };
  }
}
