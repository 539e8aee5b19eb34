import type { TracedRead } from "../bundler/notes.ts";
import type { Compiler } from "./types.ts";

/** The code of each define by its dotted name, whichever plugin added it. */
export function definesOf(compiler: Compiler): Record<string, string> {
  const plugins = (compiler.__internal__builtinPlugins ?? []).filter(({ name }) => name === "DefinePlugin");
  return Object.fromEntries(plugins.flatMap(({ options }) => flattened(options, [])));
}

function flattened(value: unknown, path: string[]): [name: string, code: string][] {
  if (typeof value === "object" && value !== null && !Array.isArray(value))
    return Object.entries(value).flatMap(([key, item]) => flattened(item, [...path, key]));
  return [[path.join("."), typeof value === "string" ? value : JSON.stringify(value)]];
}

/** Rspack does not say which defines a module used. These are the ones that its code spells out, whole or destructured. */
export function definesIn(code: Buffer, names: string[]): string[] {
  return names.filter((name) => {
    const parts = name.replace(/^typeof /, "").split(".");
    if (!parts.every((part) => code.includes(part))) return false;
    const words = new Set(code.toString().match(/[\p{ID_Continue}$]+/gu));
    return parts.every((part) => words.has(part));
  });
}

/** EnvironmentPlugin reads for the config from within Rspack's own code, whose reads are not traced. */
export function variablesDefined(
  plugins: unknown[],
  config: string | undefined,
  env: Record<string, string> = {},
): TracedRead[] {
  const reader = config ?? process.argv[1] ?? "";
  return plugins
    .filter((plugin): plugin is { keys: string[] } => plugin?.constructor?.name === "EnvironmentPlugin")
    .flatMap(({ keys }) => keys.map((name) => ({ kind: "env", name, value: env[name] ?? null, reader, modules: [] })));
}
