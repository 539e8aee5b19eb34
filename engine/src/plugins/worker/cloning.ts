import { intercept } from "./intercept.ts";

const plainForms = new WeakMap<object, () => unknown>();

/** Says how to get the plain data that a recording proxy stands for. */
export function standsFor(proxy: object, plain: () => unknown): void {
  plainForms.set(proxy, plain);
}

/** `structuredClone` refuses proxies, so ours are replaced by their data first. */
export function letProxiesBeCloned(): void {
  intercept(globalThis, "structuredClone", (args) => {
    if (args.length > 0) args[0] = withoutProxies(args[0], new Map());
  });
}

function withoutProxies(value: unknown, copies: Map<object, object>): unknown {
  if (typeof value !== "object" || value === null) return value;
  const known = plainForms.get(value)?.() ?? copies.get(value);
  if (known) return known;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy = Array.isArray(value) ? value.slice() : { ...value };
  copies.set(value, copy);
  for (const [key, item] of Object.entries(copy)) Reflect.set(copy, key, withoutProxies(item, copies));
  return copy;
}
