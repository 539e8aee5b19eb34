import {
  type Change,
  describeSubject,
  formatFew,
  formatKeyPath,
  formatList,
  type Json,
  keptFor,
  type KeyPath,
  pathsOverlap,
  startsWithPath,
  valueChange,
} from "@culprit/engine/model";
import type { Build } from "../build.ts";
import { diffOptions } from "../option-diff.ts";
import { editsOfFile } from "./files.ts";

export type OptionChange = Extract<Change, { kind: "option" }>;

/** An option that differs, and what it is put down to: itself, or the variable, key or option that it was made from. */
export interface TracedOption {
  option: OptionChange;
  origins: Change[];
}

/** Defaults that webpack works out from the target, which in turn may come from browserslist. */
const FROM_TARGET =
  /^(target|loader|externalsPresets|externalsType|node|performance|experiments|resolve\.(byDependency|conditionNames)|module\.(parser|generator)|output\.(environment|chunkFormat|globalObject|module|\w*([cC]hunk|[wW]asm)Loading(Types)?))(\.|$)/;
const FROM_NAME = /^output\.(uniqueName|chunkLoadingGlobal|hotUpdateGlobal|devtoolNamespace)$/;

export const changedVariables = keptFor(({ before, now }: Build): Change[] =>
  Object.entries(now.env).flatMap(([name, value]) => {
    const wasUnset = before !== undefined && !before.variablesSet.includes(name);
    const old = before?.env[name] === undefined && wasUnset ? null : before?.env[name];
    if (old === undefined || old === value) return [];
    const { path: _path, ...change } = valueChange([], old ?? undefined, value ?? undefined);
    return [{ kind: "env", name, ...change }];
  }),
);

export const changedOptions = keptFor((build: Build): TracedOption[] => {
  if (!build.before) return [];
  const options = diffOptions(build.before.options, build.now.options).map((change): OptionChange => ({
    kind: "option",
    ...change,
  }));
  const keysOfConfig = (build.notes.loaded ?? []).flatMap((file) => editsOfFile(build, build.pathOf(file)));
  const traced = options.map((option) => ({ option, origins: originsOf(build, option, options, keysOfConfig) }));
  const described = new Map<Change, Change>();
  for (const origin of new Set(traced.flatMap(({ origins }) => origins))) {
    const made = traced.filter(({ option, origins }) => option !== origin && origins.includes(origin));
    const names = made.map(({ option }) => formatKeyPath(option.path));
    const note = made.length > 0 ? `It sets ${formatFew(names)}.` : coincidence(build);
    described.set(origin, { ...origin, ...(note && { note }) });
  }
  return traced.map(({ option, origins }) => ({
    option,
    origins: origins.map((origin) => described.get(origin) ?? origin),
  }));
});

/** Which branch of a config a variable steered is not seen, so this states only that both changed. */
function coincidence(build: Build): string | undefined {
  const variables = changedVariables(build).map(describeSubject);
  return variables.length === 0 ? undefined : `The config reads ${formatList(variables)}, which changed too.`;
}

function originsOf(build: Build, option: OptionChange, all: OptionChange[], keysOfConfig: Change[]): Change[] {
  const name = option.path.join(".");
  if (name === "cache.version") return [option];
  const sources = [
    ...(build.before?.madeFrom[textOf(option.before)] ?? []),
    ...(build.now.madeFrom[textOf(option.after)] ?? []),
  ];
  const variables = changedVariables(build).filter((change) => "name" in change && sources.includes(change.name));
  if (variables.length > 0) return variables;
  const holds = (whole: Json | undefined, part: Json | undefined): boolean =>
    textOf(part) !== "" && textOf(whole).includes(textOf(part));
  const keys = keysOfConfig.filter(({ before, after }) => holds(option.before, before) && holds(option.after, after));
  if (keys.length > 0) return keys;
  const defaults = sourcesOfDefaults(build);
  const [source, stated] = FROM_NAME.test(name)
    ? [defaults.name, "output.uniqueName"]
    : FROM_TARGET.test(name)
      ? [defaults.browserslist, "target"]
      : [[], undefined];
  return source.length > 0 ? source : [all.find(({ path }) => path.join(".") === stated) ?? option];
}

const textOf = (value: Json | undefined): string =>
  typeof value === "string" || typeof value === "number" ? String(value) : "";

const sourcesOfDefaults = keptFor((build: Build) => {
  const manifest = editsOfFile(build, "package.json");
  const under = (key: string): Change[] => manifest.filter((change) => change.kind === "key" && change.path[0] === key);
  const files = [".browserslistrc", "browserslist"].flatMap((file) => editsOfFile(build, file));
  return { name: under("name"), browserslist: [...under("browserslist"), ...files] };
});

/** What changed the options at, above or under any of these paths. */
export function originsAt(build: Build, ...paths: KeyPath[]): Change[] {
  return originsWhere(build, (option) => paths.some((path) => pathsOverlap(option.path, path)));
}

export function originsWhere(build: Build, fits: (option: OptionChange) => boolean): Change[] {
  return [...new Set(changedOptions(build).flatMap(({ option, origins }) => (fits(option) ? origins : [])))];
}

/** A define that the tool found to differ. It may name an object, or one member of it. */
export function originsOfDefine(build: Build, name: string): Change[] {
  return originsWhere(
    build,
    ({ path: [group, other = ""] }) => group === "define" && pathsOverlap(other.split("."), name.split(".")),
  );
}

export function originsOfDefinedNames(build: Build): Change[] {
  return originsWhere(build, ({ path, change }) => startsWithPath(path, ["define"]) && change !== "changed");
}
