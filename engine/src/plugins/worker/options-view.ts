import { inspect } from "node:util";
import type { Depth } from "../../model/graph.ts";
import { isBranch, type Json } from "../../model/json.ts";
import { standsFor } from "./cloning.ts";

export type ReadOption = (path: string[], depth: Depth) => Json | undefined;

/** The value at a path. One with keys of its own is a proxy, which reads each key only when it is asked for. */
export function optionsView(read: ReadOption, path: string[] = []): Json | undefined {
  const shape = read(path, "shape");
  return isBranch(shape) ? branchView(read, path, Array.isArray(shape)) : shape;
}

export function branchView(read: ReadOption, path: string[], isList: boolean): Json {
  const target: object = isList ? [] : {};
  const children = new Map<string, Json>();
  let listed = new Set<string>();
  /** Libraries write to the options that they are given. From then on this is a plain copy. */
  let isCopied = false;

  const names = (): string[] => read(path, "names") as string[];
  const whole = (): Json | undefined => (isCopied ? { ...(target as Record<string, Json>) } : read(path, "value"));
  const isOurs = (key: string | symbol): key is string =>
    !isCopied && typeof key === "string" && (!isList || /^\d+$/.test(key));
  const isLength = (key: string | symbol): boolean => !isCopied && isList && key === "length";
  const child = (key: string): Json | undefined => {
    const value = optionsView(read, [...path, key]);
    if (typeof value !== "object" || value === null) return value;
    if (!children.has(key)) children.set(key, value);
    return children.get(key);
  };
  const copied = (): object => {
    if (!isCopied) for (const key of names()) Reflect.set(target, key, child(key));
    isCopied = true;
    return target;
  };

  // Printing a proxy looks at its target.
  Object.defineProperty(target, inspect.custom, { value: whole, configurable: true });
  const proxy = new Proxy(target, {
    get(_, key): unknown {
      if (isLength(key)) return names().length;
      const value = isOurs(key) ? child(key) : undefined;
      return value === undefined ? Reflect.get(target, key) : value;
    },
    has: (_, key) => (isOurs(key) && child(key) !== undefined) || key in target,
    ownKeys() {
      if (isCopied) return Reflect.ownKeys(target);
      listed = new Set(names());
      return isList ? [...listed, "length"] : [...listed];
    },
    getOwnPropertyDescriptor(_, key) {
      if (isLength(key)) return { value: names().length, writable: true };
      if (!isOurs(key)) return Reflect.getOwnPropertyDescriptor(target, key);
      // Listing asks about each key, and must not come to depend on the values.
      if (!listed.delete(key) && child(key) === undefined) return undefined;
      return { get: () => child(key), enumerable: true, configurable: true };
    },
    set: (_, key, value) => Reflect.set(copied(), key, value),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(copied(), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(copied(), key),
    preventExtensions: () => Reflect.preventExtensions(copied()),
  });
  standsFor(proxy, () => (isCopied ? structuredClone(target) : whole()));
  return proxy as Json;
}
