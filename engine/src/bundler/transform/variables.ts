import type { Context } from "../../graph/context.ts";
import { lostInValue } from "../../system/encoding.ts";
import { isInstalled } from "../../system/paths.ts";
import { MARKERS, META_ENV, PROCESS_ENV } from "./defines.ts";

type Value = string | boolean | undefined;

const BUILT_IN: Record<string, (context: Context) => Value> = {
  MODE: (context) => context.option(["mode"]) as string,
  DEV: (context) => context.option(["mode"]) === "development",
  PROD: (context) => context.option(["mode"]) === "production",
  SSR: (context) => context.option(["platform"]) === "node",
  BASE_URL: (context) => context.option(["publicPath"]) as string,
};

/** Defines for the variables that a module names, and never for the whole environment. */
export async function variableDefines(
  context: Context,
  file: string,
  probe: string,
  unlowered: () => Promise<string>,
  userDefines: Record<string, string>,
): Promise<Record<string, string>> {
  const defines: Record<string, string> = {};
  for (const [object, marker] of Object.entries(MARKERS)) {
    // Under Node, the running program has an environment of its own.
    if (!probe.includes(marker) || (marker === PROCESS_ENV && context.option(["platform"]) === "node")) continue;
    if (Object.hasOwn(userDefines, object)) continue;
    const values: [string, unknown][] = [];
    for (const name of await namesIn(probe, marker, unlowered)) {
      // `process.env.hasOwnProperty` is no variable.
      if (name in Object.prototype) continue;
      const defined = userDefines[`${marker === META_ENV ? object : "process.env"}.${name}`];
      const value = defined === undefined ? valueOf(context, file, marker, name) : jsonIn(defined);
      values.push([name, value]);
      if (/^[A-Za-z_$][\w$]*$/.test(name))
        defines[`${object}.${name}`] = defined ?? JSON.stringify(value) ?? "undefined";
    }
    // Destructuring and computed names go through the object.
    defines[object] = JSON.stringify(Object.fromEntries(values));
  }
  return defines;
}

function valueOf(context: Context, file: string, marker: string, name: string): Value {
  if (marker === META_ENV && Object.hasOwn(BUILT_IN, name)) return BUILT_IN[name]?.(context);
  const value = name === "NODE_ENV" || !isInstalled(file) ? context.env(name) : undefined;
  const lost = lostInValue(`The variable ${name}`, value);
  if (lost) context.warn(lost);
  return value;
}

/** Undefined for a define that names something else. */
function jsonIn(define: string): unknown {
  try {
    return JSON.parse(define);
  } catch {
    return undefined;
  }
}

/** Lowering hides `env?.X` and `{ X, ...rest } = env` behind temporaries, so the tree is of the code before it. */
async function namesIn(probe: string, marker: string, unlowered: () => Promise<string>): Promise<string[]> {
  const uses = [...probe.matchAll(new RegExp(`${marker}(?:\\??\\.([\\p{ID_Continue}$]+))?`, "gu"))];
  const dotted = uses.map(([, name]) => name).filter((name) => name !== undefined);
  if (dotted.length === uses.length) return [...new Set(dotted)].sort();
  const { names, isAll } = (await import("./syntax.ts")).propertiesRead(await unlowered(), marker);
  // Whoever is handed `import.meta.env` whole may read its built-in names.
  return [...new Set([...names, ...(isAll || marker !== META_ENV ? [] : Object.keys(BUILT_IN))])].sort();
}
