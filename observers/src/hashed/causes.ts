import {
  type Cause,
  type Change,
  type DetailedRecord,
  forecastChanges,
  type Ignored,
  type Snapshot,
  subjectId,
} from "@culprit/engine/model";
import { idleCause } from "../causes.ts";
import { keyChanges } from "../record/config-files.ts";

/** A task or dependency that the tool made again. */
export interface Redone {
  module: string;
  changes: Change[];
  /** Its share of wall time, which its changes split evenly. */
  ms: number;
  cameOutSame: boolean;
}

/** One cause for each change, however much it redid. */
export function gatherCauses(redone: readonly Redone[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const { module, changes, ms, cameOutSame } of redone) {
    const distinct = new Map(changes.map((change) => [identityOf(change), change]));
    for (const [id, change] of distinct) {
      const cause = causes.get(id) ?? idleCause(change);
      causes.set(id, cause);
      cause.modules.push(module);
      cause.costMs += ms / distinct.size;
      if (cameOutSame) cause.cameOutSame++;
      const { length } = cause.modules;
      cause.verdict = cause.cameOutSame === 0 ? "needed" : cause.cameOutSame < length ? "partly-needless" : "needless";
    }
  }
  return [...causes.values()].map((cause) => ({ ...cause, modules: cause.modules.toSorted() }));
}

/** Two tasks may have last seen one subject with different values. */
function identityOf(change: Change): string {
  return JSON.stringify([subjectId(change), change.before, change.after, change.kind === "cache" && change.note]);
}

export function causesOf(module: string, causes: readonly Cause[]): number[] {
  return causes.flatMap(({ modules }, index) => (modules.includes(module) ? [index] : []));
}

/** The keys that changed since a record, and that none of its reads can see. */
export function unreadKeys(previous: DetailedRecord, files: Snapshot["files"], causes: readonly Cause[]): Ignored[] {
  const blamed = new Set(causes.map(subjectId));
  const changes = Object.entries(files)
    .filter(([file]) => Object.hasOwn(previous.snapshot.files, file))
    .flatMap(([file, value]) => keyChanges(file, previous.snapshot.files[file], value))
    .filter((change) => !blamed.has(subjectId(change)));
  return forecastChanges(previous, changes).ignored;
}
