import { isDotenv, shortPath } from "./file-names.ts";
import { formatCount, formatList } from "./format.ts";
import type { ContentHashes, DetailedRecord, Snapshot } from "./graph.ts";
import { type ChangeKind, diffValues, isHidden, type Json, reorderings, valueAt, type ValueChange } from "./json.ts";
import { isSameSeries, type Change, type Output } from "./record.ts";
import { describeSubject } from "./wording.ts";

/** An input that differs. With `onlyIn`, one build did not use it, so nothing is known of its value there. */
export type InputDifference = Change & {
  onlyIn?: "before" | "after";
  /** For a file in which nothing else differs. */
  lineEndings?: { before: "LF" | "CRLF"; after: "LF" | "CRLF" };
};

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
  /** Turborepo's tasks whose hashes differ, which follows from the inputs. */
  tasks: InputDifference[];
  /** Sources and outputs that both builds have, where a record lacks the hash that would tell. */
  undecided: { sources: string[]; outputs: string[] };
  /** What a reader must know to judge the rest, a sentence each. */
  caveats: string[];
}

/** Uses only what the two records hold, so they may come from different histories or machines. */
export function compareBuilds(before: DetailedRecord, after: DetailedRecord): Comparison {
  const settings = compareSnapshots(before.snapshot, after.snapshot);
  const sources = compareSources(before, after);
  const tasks = new Set(
    [before, after].flatMap(({ tool, graph }) => (tool === "turbo" ? graph.modules.map(({ path }) => path) : [])),
  );
  const isTask = (one: InputDifference): boolean => one.kind === "file" && tasks.has(one.file);
  const found = withoutEchoes([...settings, ...sources.differences], [before.snapshot, after.snapshot]);
  const halfHidden = found.filter(isHalfHidden).map(describeSubject);
  const failed = [before, after].filter(({ status }) => status === "failed");
  const outputs = failed.length > 0 ? { differences: [], undecided: [] } : compareOutputs(before, after);
  const undecided = sources.undecided.length + outputs.undecided.length;
  const series = ({ tool, mode, target }: DetailedRecord) => [tool, mode, target].filter(Boolean).join(", ");
  const caveats = [
    !isSameSeries(before, after) && `These are builds of different kinds: (${series(before)}) and (${series(after)}).`,
    failed.length > 0 &&
      `Outputs are not compared, since ${formatList(failed.map(({ id }) => `build ${id}`))} failed. A failed build may not have read every input.`,
    undecided > 0 && `For ${formatCount(undecided, "file")}, no hash was recorded, so any difference is unknown.`,
    halfHidden.length > 0 &&
      `Hidden in one build and not in the other, so any difference is unknown: ${formatList(halfHidden)}.`,
  ];
  return {
    inputs: found.filter((one) => !isHalfHidden(one) && !isTask(one)),
    tasks: found.filter(isTask),
    outputs: outputs.differences,
    undecided: { sources: sources.undecided, outputs: outputs.undecided },
    caveats: caveats.filter((caveat) => caveat !== false),
  };
}

/** `2 inputs and 1 output differ`. */
export function describeComparison({ inputs, tasks, outputs }: Comparison): string {
  const total = inputs.length + tasks.length + outputs.length;
  if (total === 0) return "No recorded difference";
  const counts = [
    ...(inputs.length > 0 ? [formatCount(inputs.length, "input")] : []),
    ...(tasks.length > 0 ? [formatCount(tasks.length, "task")] : []),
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
      (old === undefined || now === undefined) && !isDotenv(file)
        ? [{ kind: "key", file, path: [], ...oneSided(old) }]
        : diffWithOrder(old ?? {}, now ?? {})
            .filter(({ path }) => file !== optionsFile || !optionPaths.has(JSON.stringify(path)))
            .map((change) => ({
              kind: "key",
              file,
              ...change,
              ...(!(old && now) && isDotenv(file) && oneSided(old)),
            })),
  );
  return [
    ...keys,
    ...options.map((change) => ({ kind: "option" as const, ...change, ...(optionsFile && { file: optionsFile }) })),
    ...compareNamed("env", before.env, after.env),
    ...compareNamed("tool", before.tools, after.tools),
    ...compareNamed("package", before.packages, after.packages),
  ];
}

/** A fingerprint says nothing of whether it stands for the other build's clear value. */
function isHalfHidden({ before, after }: InputDifference): boolean {
  const isPlain = (value: Json | undefined): boolean => typeof value === "string" || typeof value === "number";
  return isPlain(before) && isPlain(after) && isHidden(before) !== isHidden(after);
}

/** One difference is named once: a variable stands for its line in a `.env` file, and for the options made from it. */
function withoutEchoes(all: InputDifference[], snapshots: Snapshot[]): InputDifference[] {
  const variables = new Map(all.flatMap((one) => (one.kind === "env" ? [[one.name, one] as const] : [])));
  const tools = new Set(
    all.flatMap((one) => (one.kind === "tool" ? [JSON.stringify([one.name, one.before, one.after])] : [])),
  );
  const shortHashes = new Set(
    all.flatMap(({ hashes }) =>
      hashes ? JSON.stringify([hashes.before?.slice(0, 8), hashes.after?.slice(0, 8)]) : [],
    ),
  );
  const haveSameValues = (one: Change, other: Change | undefined): boolean =>
    other !== undefined && one.before === other.before && one.after === other.after;
  const isMadeFromVariable = (value: Json | undefined): boolean =>
    typeof value === "string" &&
    snapshots.some(({ madeFrom }) =>
      (valueAt(madeFrom, [value]) as string[] | undefined)?.some((name) => variables.has(name)),
    );
  const isEcho = (one: InputDifference): boolean => {
    switch (one.kind) {
      case "key":
        return isDotenv(one.file) && haveSameValues(one, variables.get(one.path[0] ?? ""));
      case "option":
        return (
          isMadeFromVariable(one.before) ||
          isMadeFromVariable(one.after) ||
          (isHidden(one.before) && [...variables.values()].some((variable) => haveSameValues(one, variable)))
        );
      case "file":
        // A script config can do more than set options.
        return (
          !one.lineEndings &&
          one.file.endsWith(".json") &&
          all.some((other) => other.kind === "option" && other.file === one.file)
        );
      case "package":
        return tools.has(JSON.stringify([one.name, one.before, one.after]));
      case "tool":
        // The version of a plugin in the project is the start of its file's hash.
        return shortHashes.has(JSON.stringify([one.before, one.after]));
      default:
        return false;
    }
  };
  return all.filter((one) => !isEcho(one));
}

/** The order of keys decides in `exports` and among aliases, so it counts as a difference. */
function diffWithOrder(before: Json, after: Json): ValueChange[] {
  return [...diffValues(before, after), ...reorderings(before, after)];
}

/** Null is a variable that was read, and not set. */
function compareNamed(
  kind: "env" | "tool" | "package",
  before: Record<string, string | null>,
  after: Record<string, string | null>,
): InputDifference[] {
  return paired(Object.entries(before), Object.entries(after)).flatMap(([key, old, now]): InputDifference[] => {
    if (old === now) return [];
    const subject = kind === "package" ? { kind, name: shortPath(key) } : { kind, name: key };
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
  const sourcesOf = ({ graph, snapshot }: DetailedRecord): [string, Partial<ContentHashes>][] => [
    ...Object.entries(snapshot.sources ?? {}),
    ...graph.modules.map((module): [string, Partial<ContentHashes>] => [module.path, module]),
  ];
  const isToldByKey = (file: string): boolean =>
    JSON.stringify(valueAt(before.snapshot.files, [file])) !== JSON.stringify(valueAt(after.snapshot.files, [file]));
  const replaced = paired(Object.entries(before.snapshot.packages), Object.entries(after.snapshot.packages))
    .filter(([, old, now]) => old !== now)
    .map(([folder]) => `${folder}/`);
  const isReplaced = (file: string) =>
    replaced.some((folder) => file.startsWith(folder) && !file.includes("node_modules/", folder.length));
  const outcome: Outcome<InputDifference> = { differences: [], undecided: [] };
  for (const [file, old, now] of paired(sourcesOf(before), sourcesOf(after))) {
    if ((old?.hash !== undefined && old.hash === now?.hash) || isReplaced(file) || isToldByKey(file)) continue;
    if (!old || !now) outcome.differences.push({ kind: "file", file, ...oneSided(old) });
    else if (old.hash === undefined || now.hash === undefined) outcome.undecided.push(file);
    else
      outcome.differences.push({
        kind: "file",
        file,
        change: "changed",
        hashes: { before: old.hash, after: now.hash },
        ...((old.lfHash ?? old.hash) === (now.lfHash ?? now.hash) && {
          lineEndings: { before: old.lfHash ? "CRLF" : "LF", after: now.lfHash ? "CRLF" : "LF" },
        }),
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
