import type { Context } from "../../../graph/context.ts";
import { digest } from "../../../system/hash.ts";
import type { Compiled } from "../../transform/compiled.ts";
import { wrap } from "./wrapper.ts";

export interface Binding {
  local: string;
  specifier: string;
  /** Undefined for the whole namespace. */
  name?: string;
  /** Undefined where the code never reads it. Of a namespace: the names that the code spells out. */
  properties?: string[];
}

/** All that other modules depend on. An edit that leaves it alone changes only the module's own file. */
export interface Shape {
  /** A `script` has no exports in either manner. */
  format: "module" | "commonjs" | "script";
  /** Specifiers: of all import and export statements in order, of `import "x"`, of `export *`, and of `import()`. */
  statics: string[];
  bare: string[];
  stars: string[];
  loads: string[];
  /** What it requires only inside `try`, and so may be missing. */
  tried: string[];
  bindings: Binding[];
  exports: [name: string, local: string][];
  /** The exported locals that change after their declarations. */
  assigned: string[];
  hashbang?: string;
}

export interface Wrapper {
  shape: Shape;
  /** A function. The module's own lines start at its second. */
  code: string;
  /** Of those lines. Empty without source maps. */
  map: string;
}

/** What a wrapper is made from: a compiled script's blobs, or text that the link made. */
export type Origin = Pick<Compiled, "code" | "map" | "commonJs"> | { text: string; commonJs?: true };

/** Thrown where only esbuild's link does the right thing, be that an error or a warning. */
export class NeedsEsbuild extends Error {}

export function originOf(key: string, { code, map, commonJs }: Compiled): Origin {
  return { code, map, commonJs: /\.m[jt]s$/.test(key) ? undefined : commonJs };
}

/** A wrapper follows from its origin and our own code alone, so it is cached by those and needs no request. */
export function wrapperOf(context: Context, origin: Origin): Wrapper | undefined {
  const isCommonJs = origin.commonJs === true;
  if ("text" in origin) return wrap({ code: origin.text, map: "" }, isCommonJs);
  const { store } = context.world;
  const key = `result wrapper ${digest(`${context.tool("culprit")} ${origin.code} ${origin.map} ${isCommonJs}`)}`;
  const stored = store.get(key)?.toString();
  if (stored !== undefined) return unpack(stored);
  const text = (blob: string | undefined): string => (blob === undefined ? "" : context.blob(blob).toString());
  const wrapper = wrap({ code: text(origin.code), map: text(origin.map) }, isCommonJs);
  if (wrapper) store.put(key, Buffer.from(`${JSON.stringify(wrapper.shape)}\0${wrapper.map}\0${wrapper.code}`));
  return wrapper;
}

function unpack(stored: string): Wrapper {
  const mapStart = stored.indexOf("\0") + 1;
  const codeStart = stored.indexOf("\0", mapStart) + 1;
  const shape = JSON.parse(stored.slice(0, mapStart - 1)) as Shape;
  return { shape, map: stored.slice(mapStart, codeStart - 1), code: stored.slice(codeStart) };
}

export function hashOfShape({ shape }: Wrapper, loader: Compiled["loader"]): string {
  // Shorter than a blob's hash, which eviction would follow.
  return digest(loader + JSON.stringify(shape)).slice(0, 24);
}
