import type { Change } from "@culprit/engine/model";
import { BASELINE } from "../causes.ts";
import { changesBetween } from "./changes.ts";
import type { Ingredients } from "./ingredients.ts";
import type { CacheUse, TaskSummary } from "./notes.ts";
import type { TaskState, TurboState } from "./state.ts";

export interface Comparison {
  before: TurboState | undefined;
  after: TurboState;
  tasks: TaskSummary[];
  cache: CacheUse;
  lockfile: string | undefined;
}

/** Gives, for a task that ran, the root causes of its miss. */
export function missExplainer({ before, after, tasks, cache, lockfile }: Comparison): (task: TaskSummary) => Change[] {
  const known = new Map<string, Change[]>();

  /** Why a task's hash is not the one last recorded. Upstream tasks hand on their own causes. */
  const invalidations = (id: string): Change[] => {
    const [old, now] = [before?.tasks[id], after.tasks[id]];
    if (!old || !now || old.hash === now.hash) return [];
    const found = known.get(id) ?? [
      ...ownChanges(id),
      ...globalChanges(old, now),
      ...now.own.upstream.flatMap(invalidations),
    ];
    known.set(id, [...new Set(found)]);
    return known.get(id) ?? [];
  };

  const between = (old: Ingredients | undefined, now: Ingredients | undefined): Change[] =>
    old && now ? changesBetween(old, now, lockfile) : [];
  const ownChanges = (id: string): Change[] => between(before?.tasks[id]?.own, after.tasks[id]?.own);

  const globalChanges = (old: TaskState, now: TaskState): Change[] => {
    const [was, is] = [before?.globals[old.global], after.globals[now.global]];
    const changes = between(was, is);
    if (!was || !is || was.workspacesHash === is.workspacesHash) return changes;
    // Every file of a workspace package that the root depends on is part of the global hash.
    const rootNeeds = tasksOfPackages(is.upstream, after, tasks);
    const note = "The root package.json depends on this package, so its files count for every task.";
    const files = rootNeeds
      .flatMap(ownChanges)
      .filter((change) => "file" in change && rootNeeds.some((id) => liesIn(change.file, after.tasks[id]?.folder)));
    return [...changes, ...files.map((change) => ({ ...change, note }))];
  };

  return ({ taskId, hash, resolvedTaskDefinition }) => {
    const old = before?.tasks[taskId];
    if (resolvedTaskDefinition.cache === false) return [{ kind: "uncacheable", name: taskId }];
    if (!cache.reads) return [{ kind: "cache", name: "disabled", note: "This run was told not to read the cache." }];
    if (!old) return [{ kind: "cache", name: "empty", note: before ? "No earlier run of it was observed." : BASELINE }];
    if (old.stored.includes(hash)) {
      return [{ kind: "cache", name: "evicted", note: "A result with the same hash was cached, and is gone." }];
    }
    if (old.hash !== hash) return invalidations(taskId);
    if (old.failed)
      return [{ kind: "cache", name: "empty", note: "It failed last time, and a failure is never cached." }];
    return [{ kind: "cache", name: "disabled", note: "The last run did not write to the cache." }];
  };
}

/** This run's tasks in those packages, and the tasks that they rest on. */
export function tasksOfPackages(names: string[], state: TurboState, tasks: TaskSummary[]): string[] {
  const ids = new Set(
    tasks.map(({ taskId }) => taskId).filter((id) => names.some((name) => id.startsWith(`${name}#`))),
  );
  for (const id of ids) for (const upstream of state.tasks[id]?.own.upstream ?? []) ids.add(upstream);
  return [...ids];
}

function liesIn(file: string | undefined, folder: string | undefined): boolean {
  return folder !== undefined && file !== undefined && (folder === "." || file.startsWith(`${folder}/`));
}
