import fs from "node:fs";
import path from "node:path";
import type { Change, Rerun } from "@culprit/engine/model";
import { ifThere, toSystemPath } from "@culprit/engine/system";
import { BASELINE, idleCause } from "../causes.ts";
import { causesOf, gatherCauses, unreadKeys } from "../hashed/causes.ts";
import type { Account, Observer, Past } from "../observer.ts";
import { pairOutputs } from "../record/outputs.ts";
import { unstartedAccount } from "../unstarted.ts";
import { withAdvice } from "./advice.ts";
import { graphOf, requestOf, snapshotOf } from "./graph.ts";
import { missExplainer } from "./misses.ts";
import type { Summary, TaskSummary, TurboNotes } from "./notes.ts";
import { Repository } from "./repository.ts";
import { hasFailed, hasRun, stateAfter, type TurboState } from "./state.ts";

const SERIES = { tool: "turbo", mode: "run" } as const;
const UNOBSERVED =
  "A run that was not observed has cached these tasks since the last record, so there are no verdicts.";

export const observer: Observer = { explain: (notes, past) => explain(notes as TurboNotes, past) };

function explain(notes: TurboNotes, past: Past): Account<TurboState | undefined> {
  const last = past.recall<TurboState | undefined>(SERIES);
  const before = last?.state;
  if (!notes.summary) {
    return {
      ...SERIES,
      ...timesOf(notes, []),
      ...unstartedAccount(last),
      errors: [{ message: `Turborepo stopped with status ${notes.exitCode} before it finished a run.` }],
    };
  }

  const { summary, cache } = notes;
  const { tasks } = summary;
  const repository = new Repository(past.root, notes.folder, past.secrets);
  const after = stateAfter(notes, repository, before);
  const cacheFolder = repository.cacheFolder(cache.folder);
  const isOutOfStep = before && wasCachedSince(before.endTime, summary, toSystemPath(past.root, cacheFolder));
  const whyMissed = missExplainer({ before, after, tasks, cache, lockfile: repository.lockfile });
  const outputsIn = (state: TurboState | undefined, { taskId }: TaskSummary) => state?.tasks[taskId]?.outputs ?? [];
  const isSame = (task: TaskSummary): boolean =>
    outputsIn(after, task).length > 0 &&
    JSON.stringify(outputsIn(after, task)) === JSON.stringify(outputsIn(before, task));

  const ran = tasks.filter(hasRun);
  const redone = ran.map((task) => ({
    module: task.taskId,
    changes: whyMissed(task),
    ms: after.tasks[task.taskId]?.ms ?? 0,
    cameOutSame: !isOutOfStep && isSame(task),
  }));
  const causes = gatherCauses(redone).map((cause) => withAdvice(cause, tasks, repository));
  const gap: Change = { kind: "cache", name: "unobserved", note: before ? UNOBSERVED : BASELINE };
  if (isOutOfStep || (!before && causes.every(({ note }) => note !== BASELINE))) causes.push(idleCause(gap));

  const hasMoved = (id: string): boolean => before?.tasks[id]?.hash !== after.tasks[id]?.hash;
  const outcomeOf = (task: TaskSummary): Rerun["outcome"] => {
    if (!hasRun(task)) return "restored";
    return hasFailed(task) ? "failed" : !before?.tasks[task.taskId] ? "new" : isSame(task) ? "same" : "changed";
  };
  const graph = graphOf(summary, after, repository);
  const snapshot = snapshotOf(summary, after, graph, repository, last?.record.snapshot);
  const errors = tasks.flatMap(({ taskId, execution }) =>
    execution?.exitCode ? [{ message: `${taskId} exited with status ${execution.exitCode}.` }] : [],
  );
  const outputs = tasks.flatMap((task) => outputsIn(after, task));
  const earlier = tasks.flatMap((task) => outputsIn(before, task).map((old) => ({ ...old, change: "same" as const })));
  return {
    ...SERIES,
    ...timesOf(summary.execution, tasks),
    ...(summary.execution.exitCode === 0 ? { status: "ok" } : { status: "failed", errors }),
    warnings: [],
    modules: { total: graph.modules.length, rebuilt: ran.map(({ taskId }) => taskId) },
    causes,
    ignored: last ? unreadKeys(last.record, rootConfigs(repository), causes) : [],
    stale: [],
    // Turborepo lists only the outputs that it caches, so one that it leaves out may still be there.
    outputs: pairOutputs(outputs, earlier).filter(({ file, change }) => change !== "removed" || !repository.has(file)),
    reruns: tasks
      .filter((task) => hasRun(task) || (before && task.execution && hasMoved(task.taskId)))
      .map((task) => ({
        id: requestOf(task.taskId),
        outcome: outcomeOf(task),
        differed: [],
        via: before ? task.dependencies.filter(hasMoved).map(requestOf) : [],
        causes: causesOf(task.taskId, causes),
      })),
    graph,
    snapshot,
    state: after,
    places: { caches: [cacheFolder], outputs: outputFolders(tasks, repository) },
  };
}

function rootConfigs(repository: Repository): Repository["configs"] {
  const files = [repository.pathOf("package.json"), repository.turboConfig()];
  return Object.fromEntries(Object.entries(repository.configs).filter(([file]) => files.includes(file)));
}

/** Only folders that are output as a whole, since `verify` moves them aside. */
function outputFolders(tasks: TaskSummary[], repository: Repository): string[] {
  const folders = tasks.flatMap(({ directory = ".", resolvedTaskDefinition: { outputs } }) =>
    (Array.isArray(outputs) ? outputs : []).flatMap((glob) => {
      const [, folder] = (typeof glob === "string" && /^([^!*{$][^*{]*)\/\*\*(\/\*)?$/.exec(glob)) || [];
      return folder === undefined || folder === "." ? [] : [repository.pathOf(directory, folder)];
    }),
  );
  return [...new Set(folders)];
}

function timesOf({ startTime, endTime }: { startTime: number; endTime: number }, tasks: TaskSummary[]) {
  const firstTask = Math.min(endTime, ...tasks.map(({ execution }) => execution?.startTime ?? endTime));
  return {
    startedAt: new Date(startTime).toISOString(),
    durationMs: endTime - startTime,
    phases: [
      { name: "hash", ms: firstTask - startTime },
      { name: "tasks", ms: endTime - firstTask },
    ],
  };
}

/** Whether the local cache gained an entry for one of these tasks between the last record and this run. */
function wasCachedSince(time: number, { execution, tasks }: Summary, folder: string): boolean {
  return (ifThere(() => fs.readdirSync(folder)) ?? []).some((name) => {
    const [, hash] = /^(\w+)-meta\.json$/.exec(name) ?? [];
    const written = hash && ifThere(() => fs.statSync(path.join(folder, name)).mtimeMs);
    if (!written || written <= time || written >= execution.startTime) return false;
    const manifest = ifThere(() => fs.readFileSync(path.join(folder, `${hash}-manifest.json`), "utf8"));
    return tasks.some((task) => task.hash === hash || (task.logFile && manifest?.includes(`"${task.logFile}"`)));
  });
}
