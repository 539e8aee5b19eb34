// Checks what the user's code gives back.
import { isJsonObject, type Json } from "../../model/json.ts";
import type { Results } from "../protocol.ts";
import type { Plugin, PluginLoader } from "../types.ts";

const LOADERS: readonly unknown[] = ["js", "jsx", "ts", "tsx", "css", "json", "html"] satisfies PluginLoader[];

export function pluginIn(module: Record<string, unknown>): Plugin {
  const exported = module["default"] as (Partial<Plugin> & { default?: Partial<Plugin> }) | undefined;
  // Compiled to CommonJS, a default export lies one level down.
  const plugin = exported?.transform ? exported : exported?.default;
  if (typeof plugin?.transform === "function") return plugin as Plugin;
  throw new TypeError("its default export must be an object with a transform function.");
}

export function checkedResult(result: unknown): Results["transform"] {
  if (result === null || result === undefined) return null;
  const { code, map, loader } = result as { code?: unknown; map?: unknown; loader?: PluginLoader };
  if (typeof code !== "string") throw new TypeError("transform must give { code }, with the code as text, or null.");
  if (loader !== undefined && !LOADERS.includes(loader))
    throw new TypeError(`it gave the loader "${loader}". Use one of ${LOADERS.join(", ")}.`);
  return { code, loader, map: !map ? undefined : typeof map === "string" ? map : JSON.stringify(map) };
}

/** Options are compared and stored as JSON, so whatever JSON would lose is refused. An undefined key is left out. */
export function plainData(value: unknown, path: string[] = [], parents: unknown[] = []): Json {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return value as Json;
  const refuse = (what: string): never => {
    const subject = path.length === 0 ? "The default export" : `The option "${path.join(".")}"`;
    const advice = path[0] === "plugins" ? ' Name a plugin by its module: { use: "./plugin.mjs" }.' : "";
    throw new TypeError(`${subject} is ${what}, and options must be plain data, as in JSON.${advice}`);
  };
  if (parents.includes(value)) refuse("a loop");
  const inner = (item: unknown, key: string | number): Json =>
    plainData(item, [...path, `${key}`], [...parents, value]);
  if (Array.isArray(value)) return Array.from(value, inner);
  if (!isJsonObject(value))
    return refuse(typeof value === "number" || value === undefined ? String(value) : `a ${typeof value}`);
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== null && prototype !== Object.prototype) refuse(`an instance of ${prototype.constructor.name}`);
  const present = Object.entries(value as object).filter(([, item]) => item !== undefined);
  return Object.fromEntries(present.map(([key, item]) => [key, inner(item, key)]));
}
