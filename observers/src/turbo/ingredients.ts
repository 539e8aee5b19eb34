import { hide, redactValue, redactVariable } from "@culprit/engine/keys";
import { isJsonObject, type Json, type Read, valueAt } from "@culprit/engine/model";
import type { Fact } from "../hashed/facts.ts";
import { DEPENDENCY_FIELDS, dependenciesOf } from "../hashed/lockfiles.ts";
import { hashedNames, type Summary, type SummaryVariables, type TaskSummary } from "./notes.ts";
import type { Repository } from "./repository.ts";

/** What goes into one task's hash, or into the global hash that is part of every task's. */
export interface Ingredients {
  files: Fact[];
  /** The keys that choose the files. They count only through those. */
  fileKeys: Fact[];
  variables: Fact[];
  variableKeys: Fact[];
  packages: Fact[];
  /** Turborepo's hash of those packages. */
  packagesHash: string;
  /** Names of tasks; for the global hash, of the workspace packages that the root depends on. */
  upstream: string[];
  upstreamKeys: Fact[];
  others: Fact[];
}

type Env = Record<string, string>;

export function globalIngredients(summary: Summary, repository: Repository, env: Env): Ingredients {
  const inputs = summary.globalCacheInputs;
  const { specified } = inputs.environmentVariables;
  const manifest = repository.pathOf("package.json");
  const config = repository.turboConfig();
  const key = (file: string, path: string[], resolved?: Json): Fact[] => keyFact(repository, file, path, resolved);
  const packages = repository.packageFacts(".");
  const installed = new Set(packages.map(({ subject }) => "name" in subject && subject.name));
  const names = dependenciesOf(repository.config(manifest)).map(([name]) => name);
  const upstream = inputs.hashOfInternalDependencies ? names.filter((name) => !installed.has(name)).sort() : [];
  return {
    files: repository.fileFacts(".", inputs.files),
    fileKeys: key(config, ["globalDependencies"]),
    variables: variableFacts(inputs.environmentVariables, env),
    variableKeys: key(config, ["globalEnv"], specified.env),
    packages,
    packagesHash: inputs.hashOfExternalDependencies,
    upstream,
    upstreamKeys: upstream.flatMap((name) => DEPENDENCY_FIELDS.flatMap((field) => key(manifest, [field, name]))),
    others: [
      ...Object.keys(inputs.engines ?? {}).flatMap((name) => key(manifest, ["engines", name])),
      ...key(config, ["globalPassThroughEnv"], specified.passThroughEnv),
      optionFact("envMode", summary.envMode),
      optionFact("frameworkInference", summary.frameworkInference),
      { subject: { kind: "tool", name: "turbo" }, print: inputs.rootKey, value: summary.turboVersion },
    ],
  };
}

export function taskIngredients(task: TaskSummary, repository: Repository, env: Env): Ingredients {
  const folder = task.directory || ".";
  const field = (name: string): Fact[] => {
    const places = definitionsOf(task, repository).map(({ file, path }) => ({ file, path: [...path, name] }));
    const place = places.find(({ file, path }) => valueAt(repository.config(file), path) !== undefined);
    return place ? keyFact(repository, place.file, place.path, task.resolvedTaskDefinition[name]) : [];
  };
  return {
    files: repository.fileFacts(folder, task.inputs),
    fileKeys: field("inputs"),
    variables: variableFacts(task.environmentVariables, env),
    variableKeys: field("env"),
    packages: repository.packageFacts(folder),
    packagesHash: task.hashOfExternalDependencies,
    upstream: task.dependencies.toSorted(),
    upstreamKeys: field("dependsOn"),
    others: [
      ...field("outputs"),
      ...field("passThroughEnv"),
      argumentsFact(task.cliArguments, [...Object.values(env), ...repository.secrets]),
    ],
  };
}

/** All that can change the task's hash, whether or not it is there now. The global hash is not part of it. */
export function taskReads(task: TaskSummary, { files, packages }: Ingredients, repository: Repository): Read[] {
  const { inputs } = task.resolvedTaskDefinition;
  const globs = Array.isArray(inputs) && inputs.length > 0 ? inputs : ["**"];
  return [
    ...subjectsOf([...files, ...packages]),
    ...variableReads(task.environmentVariables),
    ...globs
      .filter((glob) => typeof glob === "string")
      .filter((glob) => !glob.startsWith("!"))
      .map((glob): Read => {
        const pattern = repository.pathOf(task.directory ?? ".", glob.replace("$TURBO_DEFAULT$", "**"));
        return { kind: "glob", pattern };
      }),
    ...definitionsOf(task, repository).flatMap(({ file, path }) =>
      ["inputs", "outputs", "env", "passThroughEnv", "dependsOn", "cache"].map((name) => keyRead(file, ...path, name)),
    ),
  ];
}

export function globalReads(summary: Summary, { files, packages }: Ingredients, repository: Repository): Read[] {
  const configKeys = ["globalDependencies", "globalEnv", "globalPassThroughEnv", "envMode"];
  return [
    ...subjectsOf([...files, ...packages]),
    ...variableReads(summary.globalCacheInputs.environmentVariables),
    ...configKeys.map((name) => keyRead(repository.turboConfig(), name)),
    ...["engines", "workspaces", ...DEPENDENCY_FIELDS].map((name) => keyRead(repository.pathOf("package.json"), name)),
  ];
}

/** Where a task may be defined, the overriding place first. A root entry for one package replaces the general one. */
export function definitionsOf(task: TaskSummary, repository: Repository): { file: string; path: string[] }[] {
  const file = repository.turboConfig();
  const tasks = valueAt(repository.config(file), ["tasks"]);
  const name = isJsonObject(tasks) && Object.hasOwn(tasks, task.taskId) ? task.taskId : task.task;
  const own = repository.turboConfig(task.directory);
  const overriding = own !== file && repository.has(own) ? [{ file: own, path: ["tasks", task.task] }] : [];
  return [...overriding, { file, path: ["tasks", name] }];
}

/** Compared by what Turborepo made of the key, since it sorts lists. */
function keyFact(repository: Repository, file: string, path: string[], resolved?: Json): Fact[] {
  const value = valueAt(repository.config(file), path);
  if (value === undefined) return [];
  return [{ subject: { kind: "key", file, path }, print: JSON.stringify(resolved ?? value), value }];
}

function optionFact(name: string, value: Json, shown = value): Fact {
  return { subject: { kind: "option", path: [name] }, print: hide(value), value: shown };
}

/** A flag such as `--token` stands apart from its value, so it hides them all. */
function argumentsFact(args: string[], secrets: string[]): Fact {
  const flags = args.filter((arg) => arg.startsWith("-"));
  return optionFact("arguments", args, redactValue(args, flags, { secrets }));
}

/** The summary's own hashes are quick and unsalted, so a short secret could be guessed from them. None is kept. */
function variableFacts(variables: SummaryVariables, env: Env): Fact[] {
  return hashedNames(variables).map((name) => {
    const value = redactVariable(name, env[name] ?? "", {});
    return { subject: { kind: "env", name }, print: value, value };
  });
}

function variableReads(variables: SummaryVariables): Read[] {
  const declared = (variables.specified.env ?? []).filter((name) => !/[*!]/.test(name));
  return [...new Set([...declared, ...hashedNames(variables)])].map((name) => ({ kind: "env", name }));
}

function subjectsOf(facts: Fact[]): Read[] {
  return facts.flatMap(({ subject }) => (subject.kind === "file" || subject.kind === "package" ? [subject] : []));
}

const keyRead = (file: string, ...path: string[]): Read => ({ kind: "key", file, path, depth: "value" });
