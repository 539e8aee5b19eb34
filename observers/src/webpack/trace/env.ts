import v8 from "node:v8";
import { isIncidental } from "@culprit/engine/ambient";
import { isInstalled } from "@culprit/engine/paths";
import type { Sighting } from "./read-log.ts";
import { wrap } from "./wrap.ts";

export function traceEnv(note: (sighting: Sighting) => void): void {
  const real = process.env;
  /** A spread or a spawn lists the names and then reads each, without meaning any of them. */
  let listed = new Set<string>();

  const read = (name: string | symbol): void => {
    if (typeof name !== "string" || name in Object.prototype) return;
    const isSwept = listed.delete(name);
    if (isSwept && isIncidental(name)) return;
    const counts = (reader: string): boolean =>
      !isInstalled(reader) || reader.endsWith("EnvironmentPlugin.js") || !(isSwept || isIncidental(name));
    note({ kind: "env", name, value: real[name] ?? null, isSetting: true, counts });
  };
  const proxy = new Proxy(real, {
    get: (_, name) => (read(name), Reflect.get(real, name) as unknown),
    has: (_, name) => (listed.has(String(name)) || read(name), name in real),
    set: (_, name, value) => Reflect.set(real, name, value),
    ownKeys() {
      if (listed.size === 0) queueMicrotask(() => listed.clear());
      listed = new Set(Object.keys(real));
      return Reflect.ownKeys(real);
    },
  });
  process.env = proxy;
  letBeCloned(proxy, real);
}

/** No proxy can be cloned or sent to a thread, so a call that fails is made again with the real thing. */
function letBeCloned(proxy: object, real: object): void {
  const around: Parameters<typeof wrap>[2] = (call, args) => {
    try {
      return call(args);
    } catch (error) {
      if (!String(error).includes("could not be cloned")) throw error;
      return call([swapped(args[0], new Map([[proxy, real]])), ...args.slice(1)]);
    }
  };
  wrap(globalThis, "structuredClone", around);
  wrap(MessagePort.prototype, "postMessage", around);
  wrap(v8, "serialize", around);
}

function swapped(value: unknown, swaps: Map<unknown, object>): unknown {
  if (swaps.has(value) || typeof value !== "object" || value === null) return swaps.get(value) ?? value;
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  if (!isPlain) return value;
  const copy = Array.isArray(value) ? [] : {};
  swaps.set(value, copy);
  return Object.assign(
    copy,
    Object.fromEntries(Object.entries(value).map(([key, item]) => [key, swapped(item, swaps)])),
  );
}
