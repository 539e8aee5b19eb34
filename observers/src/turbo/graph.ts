import { recordableSources } from "@culprit/engine/keys";
import { bytesIn } from "@culprit/engine/lists";
import type { ContentHashes, Graph, GraphRequest, Read, Snapshot } from "@culprit/engine/model";
import { installedVersions } from "../hashed/installed-versions.ts";
import { globalReads, taskReads } from "./ingredients.ts";
import { tasksOfPackages } from "./misses.ts";
import type { Summary } from "./notes.ts";
import type { Repository } from "./repository.ts";
import type { TurboState } from "./state.ts";

const GLOBAL = "hash of the repository";

export const requestOf = (task: string): string => `run ${task}`;

/** A task without a script is no module, but a request that hands its reads on. */
export function graphOf(summary: Summary, state: TurboState, repository: Repository): Graph {
  const tasks = summary.tasks.flatMap((task) => {
    const seen = state.tasks[task.taskId];
    return seen ? [{ task, ...seen }] : [];
  });
  const shared = state.globals[tasks[0]?.global ?? ""];
  if (!shared) return { modules: [], requests: [] };
  const rootNeeds = tasksOfPackages(shared.upstream, state, summary.tasks);
  const requests = tasks.map(({ task, own }): GraphRequest => ({
    id: requestOf(task.taskId),
    ...(task.execution ? { role: "compile", module: task.taskId } : { role: "settings" }),
    reads: taskReads(task, own, repository),
    needs: [GLOBAL, ...task.dependencies.map(requestOf)],
  }));
  const rootFiles = requests
    .filter(({ id }) => rootNeeds.some((task) => requestOf(task) === id))
    .flatMap(({ reads }) => reads.filter(({ kind }) => kind === "file" || kind === "glob"));
  const reads = [...globalReads(summary, shared, repository), ...rootFiles];

  const executed = new Set(summary.tasks.filter(({ execution }) => execution).map(({ taskId }) => taskId));
  const needed = new Set(summary.tasks.flatMap(({ dependencies }) => dependencies));
  const importsOf = (id: string): string[] =>
    (state.tasks[id]?.own.upstream ?? []).flatMap((other) => (executed.has(other) ? [other] : importsOf(other)));
  const modules = tasks
    .filter(({ task }) => task.execution)
    .map(({ task: { taskId, hash }, outputs, ms }) => ({
      path: taskId,
      imports: [...new Set(importsOf(taskId))],
      requests: [requestOf(taskId)],
      outputs: outputs.map(({ name }) => name),
      bytes: bytesIn(outputs),
      ms: Math.round(ms),
      hash,
      ...(!needed.has(taskId) && { entry: true as const }),
    }));
  // The lockfile counts only through the packages in it, so no request needs this one.
  const lockfile: Read[] = repository.lockfile ? [{ kind: "file", file: repository.lockfile }] : [];
  const used = new Set([...executed, ...needed].map(requestOf));
  return {
    modules,
    requests: [
      { id: "read lockfile", role: "settings", reads: lockfile, needs: [] },
      { id: GLOBAL, role: "settings", reads, needs: [] },
      ...requests.filter(({ id }) => used.has(id)),
    ],
  };
}

export function snapshotOf(
  summary: Summary,
  state: TurboState,
  graph: Graph,
  repository: Repository,
  last?: Snapshot,
): Snapshot {
  const parts = summary.tasks.flatMap(({ taskId }) => {
    const task = state.tasks[taskId];
    return task ? [task.own, state.globals[task.global] ?? task.own] : [];
  });
  const distinct = [...new Set(parts)];
  const variables = distinct
    .flatMap((part) => part.variables)
    .flatMap(({ subject, print }): [string, string][] => (subject.kind === "env" ? [[subject.name, print]] : []));
  const folders = summary.tasks.map(({ directory }) => repository.pathOf(directory ?? "."));
  const packages = distinct.flatMap((part) => part.packages);
  const reads: Read[] = graph.requests.flatMap((request) => request.reads);
  const unset = reads.flatMap((read): [string, null][] => (read.kind === "env" ? [[read.name, null]] : []));
  const prints = new Map(
    distinct.flatMap(({ files }) =>
      files.flatMap(({ subject, print }) => (subject.kind === "file" ? [[subject.file, print] as const] : [])),
    ),
  );
  const hashesOf = (file: string): ContentHashes => {
    const [hash = "", known] = [prints.get(file), last?.sources?.[file]];
    return known?.hash === hash ? known : { hash, lfHash: repository.lfHash(file, hash) };
  };
  return {
    files: repository.configs,
    options: { envMode: summary.envMode, frameworkInference: summary.frameworkInference },
    env: Object.fromEntries<string | null>([...unset, ...variables]),
    tools: { turbo: summary.turboVersion },
    packages: installedVersions(repository.root, [repository.pathOf(), ...folders], packages),
    sources: recordableSources(prints.keys(), repository.configs, hashesOf),
  };
}
