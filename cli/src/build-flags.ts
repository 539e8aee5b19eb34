import type { BuildSettings, Mode } from "@culprit/engine";
import { isJsonObject, type Json, type JsonObject, parseKeyPath, valueAt } from "@culprit/engine/model";
import { LIMITS, nestsTooDeeply } from "@culprit/engine/system";
import { type Command, Option } from "commander";
import { UsageError } from "./invocation.ts";

export interface BuildFlags {
  mode: Mode;
  outDir?: string;
  cacheDir?: string;
  cache: boolean;
  set?: string[];
}

export function cacheDirOption(): Option {
  return new Option("--cache-dir <dir>", "where the cache lies (default: .culprit/cache)");
}

/** The arguments of every command that builds. */
export function addBuildFlags(command: Command, defaultMode: Mode): Command {
  return command
    .argument("[entry...]", "where the build starts (default: package.json#source, index.html or src/index.*)")
    .addOption(
      new Option("--mode <mode>", "what to build for").choices(["development", "production"]).default(defaultMode),
    )
    .option("--out-dir <dir>", "where the output goes (default: dist)")
    .addOption(cacheDirOption())
    .option("--no-cache", "neither read nor write the cache or the history")
    .option("--set <option.path=value>", "set an option for this run; may be repeated", collect);
}

/** The flags of `addBuildFlags` that the user typed. */
export function givenBuildFlags(command: Command): string[] {
  return Object.keys(command.opts()).filter((name) => command.getOptionValueSource(name) === "cli");
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function settingsFrom(root: string, entries: string[], flags: BuildFlags): BuildSettings {
  const { mode, outDir, cacheDir, cache, set } = flags;
  if (outDir === "" || cacheDir === "")
    throw new UsageError(`--${outDir === "" ? "out" : "cache"}-dir needs a folder.`);
  return {
    root,
    mode,
    outDir,
    cacheDir,
    cache,
    ...(entries.length > 0 && { entries }),
    ...(set && { options: optionsSetBy(set) }),
  };
}

/** Options of these maps are text, under names that may hold dots: `define.process.env.API`. */
const MAPS_OF_TEXT = ["define", "alias"];

/** A value is JSON where it parses as such, and text otherwise. */
export function optionsSetBy(assignments: string[]): JsonObject {
  let options: JsonObject = {};
  for (const assignment of assignments) {
    const [, name = "", text = ""] = /^((?:\["(?:[^"\\]|\\.)*"\]|[^=])+)=(.*)$/s.exec(assignment) ?? [];
    const [first, ...rest] = parseKeyPath(name) ?? [];
    if (first === undefined) throw new UsageError("--set takes option.path=VALUE, as in --set minify=false.");
    const isText = MAPS_OF_TEXT.includes(first) && rest.length > 0;
    const value = isText ? text : jsonOrText(text);
    if (rest.length >= LIMITS.nesting || nestsTooDeeply(value))
      throw new UsageError(`--set ${first} nests deeper than ${LIMITS.nesting} levels, which is the limit.`);
    options = withValue(options, first, isText ? [rest.join(".")] : rest, value);
  }
  return options;
}

function withValue(parent: Json | undefined, key: string, [next, ...rest]: string[], value: Json): JsonObject {
  const inner = next === undefined ? value : withValue(valueAt(parent, [key]), next, rest, value);
  return { ...(isJsonObject(parent) && parent), [key]: inner };
}

function jsonOrText(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}
