import { hide, redactVariable } from "@culprit/engine/keys";
import { isHidden, isJsonObject, type Json, type JsonObject } from "@culprit/engine/model";
import type { BundlerNotes } from "./notes.ts";
import type { BundlerState } from "./state.ts";
import type { Variables } from "./variables.ts";

type Kept = Pick<BundlerState, "options" | "madeFrom" | "env" | "variablesSet">;

/** The options as they may be kept: defines gathered, paths made relative, and what came from a variable hidden. */
export function keptOptions(notes: BundlerNotes, variables: Variables, last: Kept | undefined): Kept {
  const options = variables.hidden(withDefines(notes), []);
  const { madeFrom } = variables;
  // Those that an option held last time too, or one that is gone could not be named.
  const held = [madeFrom, last?.madeFrom ?? {}].flatMap((sources) => Object.values(sources).flat());
  const env = new Map([...held.map((name) => [name, variables.all.get(name) ?? null] as const), ...variables.ofConfig]);
  return {
    options,
    madeFrom,
    env: Object.fromEntries(
      Array.from(env, ([name, value]) => [name, value === null ? null : redactVariable(name, value, {})]),
    ),
    variablesSet: [...variables.all.keys()],
  };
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
