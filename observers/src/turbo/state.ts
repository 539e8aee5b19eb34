import { digest } from "@culprit/engine/system";
import type { WrittenOutput } from "../record/outputs.ts";
import { globalIngredients, type Ingredients, taskIngredients } from "./ingredients.ts";
import type { CacheUse, Summary, TaskSummary } from "./notes.ts";
import type { Repository } from "./repository.ts";

const HASHES_KEPT = 50;

export interface TaskState {
  hash: string;
  folder: string;
  own: Ingredients;
  /** A key of `globals`. */
  global: string;
  /** The hashes under which it is known to have been cached. */
  stored: string[];
  failed: boolean;
  outputs: WrittenOutput[];
  /** Its share of wall time when it last ran. */
  ms: number;
}

/** Each task as it was last seen, by whichever command: all commands of a repository share one cache. */
export interface TurboState {
  endTime: number;
  tasks: Record<string, TaskState>;
  globals: Record<string, Ingredients & { workspacesHash: string }>;
}

interface Run {
  summary: Summary;
  cache: CacheUse;
  env: Record<string, string>;
}

export const hasRun = (task: TaskSummary): boolean => Boolean(task.execution) && task.cache.status !== "HIT";
export const hasFailed = ({ execution }: TaskSummary): boolean => Boolean(execution) && execution?.exitCode !== 0;

export function stateAfter({ summary, cache, env }: Run, repository: Repository, before?: TurboState): TurboState {
  const workspacesHash = summary.globalCacheInputs.hashOfInternalDependencies;
  const shared = { ...globalIngredients(summary, repository, env), workspacesHash };
  const global = digest(JSON.stringify(shared));
  const wallShare = wallShares(summary.tasks);
  const tasks = { ...before?.tasks };
  for (const task of summary.tasks) {
    const old = tasks[task.taskId];
    const isWritten = hasRun(task) && !hasFailed(task) && cache.writes && task.resolvedTaskDefinition.cache !== false;
    const isStored = isWritten || task.cache.status === "HIT";
    const others = (old?.stored ?? []).filter((hash) => hash !== task.hash);
    const files = task.expandedOutputs.filter((file) => file !== task.logFile);
    tasks[task.taskId] = {
      hash: task.hash,
      folder: repository.pathOf(task.directory ?? "."),
      own: taskIngredients(task, repository, env),
      global,
      stored: [...others, ...(isStored ? [task.hash] : [])].slice(-HASHES_KEPT),
      failed: hasFailed(task),
      outputs: repository.outputs(files).map((output) => ({ name: output.file, ...output })),
      ms: wallShare.get(task) ?? old?.ms ?? 0,
    };
  }
  const used = new Set(Object.values(tasks).map((task) => task.global));
  const globals = Object.entries({ ...before?.globals, [global]: shared }).filter(([id]) => used.has(id));
  return { endTime: summary.execution.endTime, tasks, globals: Object.fromEntries(globals) };
}

/** Tasks overlap, so each moment is split between those that were running in it. */
function wallShares(tasks: TaskSummary[]): Map<TaskSummary, number> {
  const spans = tasks.flatMap((task) => (hasRun(task) && task.execution ? [{ task, ...task.execution }] : []));
  const shares = new Map(spans.map(({ task }) => [task, 0]));
  const moments = [...new Set(spans.flatMap(({ startTime, endTime }) => [startTime, endTime]))].sort((a, b) => a - b);
  for (const [index, from] of moments.entries()) {
    const ms = (moments[index + 1] ?? from) - from;
    const running = spans.filter(({ startTime, endTime }) => startTime <= from && from < endTime);
    for (const { task } of running) shares.set(task, (shares.get(task) ?? 0) + ms / running.length);
  }
  return shares;
}
