import { sayBecause, sayChange, sayRemarks } from "./change-sentences.ts";
import { formatCount } from "./format.ts";
import { type GraphIndex, indexOf } from "./graph-index.ts";
import type { DetailedRecord, GraphModule, Rerun } from "./graph.ts";
import type { Cause } from "./record.ts";
import { code, say, type Sentence, strong } from "./sentence.ts";
import { titleOf } from "./views/requests/titles.ts";
import { wayBack } from "./way-back.ts";
import { describeChange, describeSubject, describeWhyIgnored } from "./wording.ts";

/** A request that ran again, or a module through which a new one was reached. */
export type ChainStep = { kind: "request"; id: string; outcome: Rerun["outcome"] } | { kind: "import"; module: string };

export interface Chain {
  cause: Cause;
  /** From the cause to the module. Empty where the record does not hold the way. */
  steps: ChainStep[];
}

export interface ModuleExplanation {
  path: string;
  /** `restored`: its inputs changed, to ones for which the cache had a result. `absent`: not in this build. */
  status: "rebuilt" | "restored" | "reused" | "absent";
  chains: Chain[];
  /** Requests that it needs, which ran again and gave the same result. */
  cutOffAt: string[];
  /** Names of the outputs that hold it. */
  outputs: string[];
  /** A line each, the answer first. */
  sentences: Sentence[];
}

const MOST_CHAINS_SHOWN = 5;

export function explainModule(record: DetailedRecord, path: string): ModuleExplanation {
  const index = indexOf(record);
  const module = index.modules.get(path);
  const base = { path, chains: [], cutOffAt: [], outputs: module?.outputs ?? [] };
  const compiling = record.graph.requests.filter((request) => request.module === path).map(({ id }) => id);
  const reruns = compiling.flatMap((id) => index.reruns.get(id) ?? []);

  if (record.modules.rebuilt.includes(path)) {
    const chains = record.causes.flatMap((cause, number) =>
      cause.modules.includes(path) ? [{ cause, steps: stepsTo(index, path, reruns, number, cause) }] : [],
    );
    return { ...base, status: "rebuilt", chains, sentences: sayRebuilt(record, path, chains, reruns) };
  }
  if (!module) {
    const sentence =
      record.status === "failed"
        ? say`${strong(path)} had not been reached when build ${record.id} failed.`
        : say`${strong(path)} is not part of build ${record.id}: no entry leads to it.`;
    return { ...base, status: "absent", sentences: [sentence] };
  }
  const restored = reruns.some(({ outcome }) => outcome === "restored");
  const cutOffAt = cutOffs(index, compiling);
  const sentences = sayNotRebuilt(record, module, restored, cutOffAt);
  return { ...base, status: restored ? "restored" : "reused", cutOffAt, sentences };
}

function stepsTo(index: GraphIndex, path: string, reruns: Rerun[], number: number, cause: Cause): ChainStep[] {
  const own = reruns.find(({ causes }) => causes.includes(number));
  if (!own) return [];
  if (own.outcome !== "new" || cause.kind === "cache") return requestsTo(index, own.id, number);

  // A new module read nothing before. The cause reached an older one, whose imports now lead here.
  const rerunsOf = (module: string): Rerun[] =>
    (index.modules.get(module)?.requests ?? []).flatMap((id) => index.reruns.get(id) ?? []);
  const woken = (module: string): Rerun | undefined =>
    rerunsOf(module).find(({ outcome, causes }) => outcome !== "new" && outcome !== "same" && causes.includes(number));
  const isNew = (module: string): boolean =>
    rerunsOf(module).some(({ id, outcome }) => outcome === "new" && index.requests.get(id)?.module === module);
  const way = wayBack(
    [path],
    (module) => (isNew(module) ? (index.importers.get(module) ?? []) : []),
    (module) => !isNew(module) && woken(module) !== undefined,
  );
  const first = way?.[0] === undefined ? undefined : woken(way[0]);
  if (!way || !first) return requestsTo(index, own.id, number);
  return [
    ...requestsTo(index, first.id, number),
    ...way.slice(0, -1).map((module): ChainStep => ({ kind: "import", module })),
    { kind: "request", id: own.id, outcome: own.outcome },
  ];
}

/** From the request whose own read differed, to this one. */
function requestsTo(index: GraphIndex, id: string, number: number): ChainStep[] {
  const via = (at: string): string[] =>
    (index.reruns.get(at)?.via ?? []).filter((other) => index.reruns.get(other)?.causes.includes(number));
  const way = wayBack([id], via, (at) => via(at).length === 0) ?? [id];
  return way.flatMap((at): ChainStep[] => {
    const rerun = index.reruns.get(at);
    return rerun ? [{ kind: "request", id: at, outcome: rerun.outcome }] : [];
  });
}

function cutOffs(index: GraphIndex, compiling: string[]): string[] {
  const reached = new Set(compiling);
  const same: string[] = [];
  for (const id of reached) {
    if (index.reruns.get(id)?.outcome === "same") same.push(id);
    else for (const needed of index.requests.get(id)?.needs ?? []) reached.add(needed);
  }
  return same;
}

const OUTCOMES: Record<Rerun["outcome"], string> = {
  new: "ran for the first time",
  changed: "ran again, with a new result",
  same: "ran again, with the same result",
  restored: "took an earlier result from the cache",
  failed: "failed",
};

function sayRerun(record: DetailedRecord, id: string, outcome: Rerun["outcome"]): Sentence {
  const request = indexOf(record).requests.get(id);
  return say`${request ? titleOf(request, record.tool) : code(id)}: ${[OUTCOMES[outcome]]}`;
}

function sayCause(cause: Cause): Sentence {
  const subject = code(describeSubject(cause));
  return describeChange(cause) === "" ? subject : say`${subject}: ${sayChange(cause)}`;
}

function sayRebuilt(record: DetailedRecord, path: string, chains: Chain[], reruns: Rerun[]): Sentence[] {
  const because = sayBecause(
    chains.map(({ cause }) => cause),
    path,
  );
  const sentences = [say`${strong(path)} was rebuilt in build ${record.id} ${because}.`];
  for (const { cause, steps } of chains.slice(0, MOST_CHAINS_SHOWN)) {
    if (describeChange(cause) !== "" || chains.length > 1) sentences.push(sayCause(cause));
    for (const [number, step] of steps.entries()) {
      const next = steps[number + 1];
      sentences.push(
        step.kind === "request"
          ? say`→ ${sayRerun(record, step.id, step.outcome)}`
          : say`→ ${code(step.module)} imports ${code(next?.kind === "import" ? next.module : path)}`,
      );
    }
    // The verdict is of all that the cause rebuilt, and may not hold for this module.
    sentences.push(...sayRemarks({ ...cause, verdict: "needed" }));
  }
  if (chains.length > MOST_CHAINS_SHOWN) {
    sentences.push(say`And ${formatCount(chains.length - MOST_CHAINS_SHOWN, "more change")}.`);
  }
  if (reruns.length > 0 && reruns.every(({ outcome }) => outcome === "same")) {
    sentences.push(say`It came out the same, so rebuilding it was needless.`);
  }
  return sentences;
}

function sayNotRebuilt(record: DetailedRecord, module: GraphModule, restored: boolean, cutOffAt: string[]): Sentence[] {
  const { path } = module;
  const stale = record.stale.filter((cause) => cause.modules.includes(path));
  const opening = say`${strong(path)} was not rebuilt in build ${record.id}`;
  if (stale.length > 0) {
    const changes = stale.flatMap((cause) => [sayCause(cause), ...sayRemarks({ ...cause, verdict: "needed" })]);
    return [say`${opening}, though its inputs changed. It may be stale.`, ...changes];
  }
  const sentences: Sentence[] = [];
  const cache = record.shared?.taken.includes(path) ? "shared cache" : "cache";
  if (restored) sentences.push(say`${opening}: the ${cache} had a result for its present inputs.`);
  else if (record.status === "failed") sentences.push(say`${opening}, which failed.`);
  else if (record.tool !== "culprit") sentences.push(say`${opening}: ${record.tool} reused it.`);
  else sentences.push(say`${opening}: nothing that it reads changed.`);

  for (const id of cutOffAt) sentences.push(say`${sayRerun(record, id, "same")}, so the change stopped there.`);
  for (const ignored of record.ignored) {
    if (ignored.kind !== "file" || ignored.file !== path) continue;
    sentences.push(say`The file was touched, with no effect (${describeWhyIgnored(ignored)}).`);
  }
  const rebuilt = new Set(record.modules.rebuilt);
  const [first, ...others] = module.imports.filter((imported) => rebuilt.has(imported));
  if (first !== undefined && record.tool === "culprit") {
    const which = others.length === 0 ? code(first) : say`${formatCount(others.length + 1, "module")}`;
    sentences.push(say`Of its imports, the build redid ${which}; each module is compiled on its own.`);
  }
  return sentences;
}
