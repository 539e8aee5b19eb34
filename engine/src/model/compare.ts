import { formatCount, formatList } from "./format.ts";
import type { DetailedRecord, Snapshot } from "./graph.ts";
import { diffValues, isJsonObject, valueAt, type ChangeKind, type Json, type ValueChange } from "./json.ts";
import { isSameSeries, type Change, type Output } from "./record.ts";

/** An input that differs. With `onlyIn`, one build did not use it, so nothing is known of its value there. */
export type InputDifference = Change & { onlyIn?: "before" | "after" };

export interface OutputDifference {
  name: string;
  change: ChangeKind;
  before?: Output;
  after?: Output;
}

export interface Comparison {
  /** Keys, options, variables, tools, packages, then sources. A package stands for all of its files. */
  inputs: InputDifference[];
  outputs: OutputDifference[];
  /** Sources and outputs that both builds have, where a record lacks the hash that would tell. */
  undecided: { sources: string[]; outputs: string[] };
  /** What a reader must know to judge the rest, a sentence each. */
  caveats: string[];
}

/** Uses only what the two records hold, so they may come from different histories or machines. */
export function compareBuilds(before: DetailedRecord, after: DetailedRecord): Comparison {
  const settings = compareSnapshots(before.snapshot, after.snapshot);
  const sources = compareSources(before, after);
  const failed = [before, after].filter(({ status }) => status === "failed");
  const outputs = failed.length > 0 ? { differences: [], undecided: [] } : compareOutputs(before, after);
  const undecided = sources.undecided.length + outputs.undecided.length;
  const series = ({ tool, mode, target }: DetailedRecord) => [tool, mode, target].filter(Boolean).join(", ");
  const caveats = [
    !isSameSeries(before, after) && `These are builds of different kinds: (${series(before)}) and (${series(after)}).`,
    failed.length > 0 &&
      `Outputs are not compared, since ${formatList(failed.map(({ id }) => `build ${id}`))} failed. A failed build may not have read every input.`,
    undecided > 0 && `For ${formatCount(undecided, "file")}, no hash was recorded, so any difference is unknown.`,
  ];
  return {
    inputs: [...settings, ...sources.differences],
    outputs: outputs.differences,
    undecided: { sources: sources.undecided, outputs: outputs.undecided },
    caveats: caveats.filter((caveat) => caveat !== false),
  };
}

/** `2 inputs and 1 output differ`. */
export function describeComparison({ inputs, outputs }: Comparison): string {
  const total = inputs.length + outputs.length;
  if (total === 0) return "No recorded difference";
  const counts = [
    ...(inputs.length > 0 ? [formatCount(inputs.length, "input")] : []),
    ...(outputs.length > 0 ? [formatCount(outputs.length, "output")] : []),
  ];
  return `${formatList(counts)} ${total === 1 ? "differs" : "differ"}${inputs.length === 0 ? ", though no recorded input does" : ""}`;
}

type Pair<Value> = [name: string, before: Value | undefined, after: Value | undefined];

function paired<Value>(before: Iterable<[string, Value]>, after: Iterable<[string, Value]>): Pair<Value>[] {
  const [old, now] = [new Map(before), new Map(after)];
  return [...new Set([...old.keys(), ...now.keys()])].sort().map((name) => [name, old.get(name), now.get(name)]);
}

function oneSided(before: unknown): { change: ChangeKind; onlyIn: "before" | "after" } {
  return before === undefined ? { change: "added", onlyIn: "after" } : { change: "removed", onlyIn: "before" };
}

function compareSnapshots(before: Snapshot, after: Snapshot): InputDifference[] {
  const optionsFile = after.optionsFile ?? before.optionsFile;
  const options = diffWithOrder(before.options, after.options);
  const optionPaths = new Set(options.map(({ path }) => JSON.stringify(path)));
  const keys = paired(Object.entries(before.files), Object.entries(after.files)).flatMap(
    ([file, old, now]): InputDifference[] =>
      old === undefined || now === undefined
        ? [{ kind: "key", file, path: [], ...oneSided(old) }]
        : diffWithOrder(old, now)
            .filter(({ path }) => file !== optionsFile || !optionPaths.has(JSON.stringify(path)))
            .map((change) => ({ kind: "key", file, ...change })),
  );
  return [
    ...keys,
    ...options.map((change) => ({ kind: "option" as const, ...change, ...(optionsFile && { file: optionsFile }) })),
    ...compareNamed("env", before.env, after.env),
    ...compareNamed("tool", before.tools, after.tools),
    ...compareNamed("package", before.packages, after.packages),
  ];
}

/** The order of keys decides in `exports` and among aliases, so it counts as a difference. */
function diffWithOrder(before: Json, after: Json): ValueChange[] {
  const reordered = (old: Json | undefined, now: Json | undefined, path: string[]): ValueChange[] => {
    if (typeof old !== "object" || typeof now !== "object" || !old || !now) return [];
    const shared = Object.keys(old).filter((key) => Object.hasOwn(now, key));
    const order = Object.keys(now).filter((key) => Object.hasOwn(old, key));
    const isMoved = isJsonObject(old) && isJsonObject(now) && shared.some((key, index) => key !== order[index]);
    return [
      ...(isMoved ? [{ path, change: "changed" as const, before: old, after: now }] : []),
      ...shared.flatMap((key) => reordered(valueAt(old, [key]), valueAt(now, [key]), [...path, key])),
    ];
  };
  return [...diffValues(before, after), ...reordered(before, after, [])];
}

/** Null is a variable that was read, and not set. */
function compareNamed(
  kind: "env" | "tool" | "package",
  before: Record<string, string | null>,
  after: Record<string, string | null>,
): InputDifference[] {
  return paired(Object.entries(before), Object.entries(after)).flatMap(([key, old, now]): InputDifference[] => {
    if (old === now) return [];
    const subject = kind === "package" ? { kind, name: key.replace(/^.*node_modules\//, "") } : { kind, name: key };
    const values = { ...(typeof old === "string" && { before: old }), ...(typeof now === "string" && { after: now }) };
    if (old === undefined || now === undefined) return [{ ...subject, ...values, ...oneSided(old) }];
    return [{ ...subject, ...values, change: old === null ? "added" : now === null ? "removed" : "changed" }];
  });
}

interface Outcome<Difference> {
  differences: Difference[];
  undecided: string[];
}

function compareSources(before: DetailedRecord, after: DetailedRecord): Outcome<InputDifference> {
  const modulesOf = ({ graph }: DetailedRecord) =>
    graph.modules.map(({ path, hash }): [string, { hash?: string }] => [path, { hash }]);
  const replaced = paired(Object.entries(before.snapshot.packages), Object.entries(after.snapshot.packages))
    .filter(([, old, now]) => old !== now)
    .map(([folder]) => `${folder}/`);
  const isReplaced = (file: string) =>
    replaced.some((folder) => file.startsWith(folder) && !file.includes("node_modules/", folder.length));
  const outcome: Outcome<InputDifference> = { differences: [], undecided: [] };
  for (const [file, old, now] of paired(modulesOf(before), modulesOf(after))) {
    if ((old?.hash !== undefined && old.hash === now?.hash) || isReplaced(file)) continue;
    if (!old || !now) outcome.differences.push({ kind: "file", file, ...oneSided(old) });
    else if (old.hash === undefined || now.hash === undefined) outcome.undecided.push(file);
    else
      outcome.differences.push({
        kind: "file",
        file,
        change: "changed",
        hashes: { before: old.hash, after: now.hash },
      });
  }
  return outcome;
}

function compareOutputs(one: DetailedRecord, other: DetailedRecord): Outcome<OutputDifference> {
  // Some tools give several files one name, and none of them may hide another.
  const outputsOf = ({ outputs }: DetailedRecord) => {
    const seen = new Map<string, number>();
    return outputs
      .filter(({ change }) => change !== "removed")
      .map((output): [string, Output] => {
        const turn = seen.get(output.name) ?? 0;
        seen.set(output.name, turn + 1);
        return [`${output.name}\0${turn}`, output];
      });
  };
  const outcome: Outcome<OutputDifference> = { differences: [], undecided: [] };
  for (const [key, before, after] of paired(outputsOf(one), outputsOf(other))) {
    const name = key.slice(0, key.lastIndexOf("\0"));
    const sides = { name, ...(before && { before }), ...(after && { after }) };
    const isHashed = before?.hash !== undefined && after?.hash !== undefined;
    if (!before || !after) outcome.differences.push({ ...sides, change: before ? "removed" : "added" });
    else if (isHashed ? before.hash !== after.hash : before.bytes !== after.bytes) {
      outcome.differences.push({ ...sides, change: "changed" });
    } else if (!isHashed) outcome.undecided.push(name);
  }
  return outcome;
}
