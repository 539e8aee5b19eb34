import { hide, isRevealed, redactValue, redactVariable } from "@culprit/engine/keys";
import { isHidden, isJsonObject, type Json, type JsonObject } from "@culprit/engine/model";
import type { BundlerNotes } from "./notes.ts";
import type { BundlerState } from "./state.ts";

/** The options as they may be kept: defines gathered, paths made relative, and what came from a variable hidden. */
export function keptOptions(notes: BundlerNotes, root: string): Pick<BundlerState, "options" | "madeFrom" | "env"> {
  const variables = variablesOfConfig(notes);
  const secrets = [...variables].filter((entry): entry is [string, string] => !!entry[1] && !isRevealed(entry[0], {}));
  const madeFrom: BundlerState["madeFrom"] = {};
  const keep = (value: Json, path: string[]): Json => {
    if (Array.isArray(value)) return value.map((item) => keep(item, path));
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, keep(item, [...path, key])]));
    if (value === null || typeof value === "boolean") return value;
    const portable = typeof value === "string" ? value.replaceAll(root, ".") : value;
    const named = path[0] === "define" ? /\benv\.(\w+)$/.exec(path[1] ?? "")?.[1] : undefined;
    const holds = (secret: string): boolean =>
      String(portable).includes(JSON.stringify(secret).slice(1, -1)) || String(portable).includes(secret)
        ? redactValue(portable, [], { secrets: [secret] }) !== portable
        : false;
    const sources = secrets.filter(([, secret]) => holds(secret)).map(([name]) => name);
    if (named !== undefined && !isRevealed(named, {})) sources.push(named);
    if (sources.length === 0) return redactValue(portable, path);
    const hidden = hide(portable);
    madeFrom[hidden] = [...new Set([...(madeFrom[hidden] ?? []), ...sources])];
    return hidden;
  };
  return {
    options: keep(withDefines(notes), []),
    madeFrom,
    env: Object.fromEntries(
      Array.from(variables, ([name, value]) => [name, value === null ? null : redactVariable(name, value, {})]),
    ),
  };
}

/** Those that are read in every build, before any module. */
function variablesOfConfig({ traced }: BundlerNotes): Map<string, string | null> {
  const variables = new Map<string, string | null>();
  for (const read of traced) {
    const isOfConfig = !read.reader.includes("node_modules") || read.reader.endsWith("EnvironmentPlugin.js");
    if (read.kind === "env" && read.modules.length === 0 && isOfConfig) variables.set(read.name, read.value);
  }
  return variables;
}

/** Plugins that only define are left with no fields, so that a define differs in one place. */
function withDefines({ options, defines }: BundlerNotes): Json {
  if (!isJsonObject(options)) return options;
  const found: JsonObject = {};
  const gather = (definitions: Json | undefined, prefix: string): void => {
    for (const [name, value] of Object.entries(isJsonObject(definitions) ? definitions : {})) {
      if (isJsonObject(value)) gather(value, `${prefix}${name}.`);
      else found[prefix + name] = value;
    }
  };
  const plugins = (Array.isArray(options.plugins) ? options.plugins : []).map((plugin): Json => {
    if (!isJsonObject(plugin)) return plugin;
    if (defines && "EnvironmentPlugin" in plugin) return { EnvironmentPlugin: {} };
    if (!isJsonObject(plugin.DefinePlugin)) return plugin;
    const { definitions, _args: args } = plugin.DefinePlugin;
    gather(definitions ?? (Array.isArray(args) ? args[0] : undefined), "");
    return { DefinePlugin: {} };
  });
  // The tool lists an object beside its members.
  const leaves = Object.entries(defines ?? {}).filter(
    ([name, code]) =>
      !(/^(\(?\{|Object\()/.test(code) && Object.keys(defines ?? {}).some((other) => other.startsWith(`${name}.`))),
  );
  return { ...options, plugins, define: defines ? Object.fromEntries(leaves) : found };
}

/** A value can be hidden in one build and not in the next, when a variable happens to hold the same text. */
export function isSameOption(before: Json | undefined, after: Json | undefined): boolean {
  if (before === after) return true;
  if (before === undefined || after === undefined) return false;
  if (typeof before !== "object" || typeof after !== "object" || before === null || after === null)
    return isHidden(before) !== isHidden(after) && hide(before) === hide(after);
  const [old, now] = [before as JsonObject, after as JsonObject];
  const keys = Object.keys(old);
  return keys.length === Object.keys(now).length && keys.every((key) => isSameOption(old[key], now[key]));
}
