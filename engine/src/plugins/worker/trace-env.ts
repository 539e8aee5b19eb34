import { isAmbient, isIncidental } from "../../inputs/ambient.ts";
import { withSlashes } from "../../system/paths.ts";
import type { Variables } from "../protocol.ts";
import { standsFor } from "./cloning.ts";
import type { Trace } from "./trace.ts";

/** Traces reads of `process.env`, and gives the function that sets it for a build. */
export function traceEnv(trace: Trace, isConfig: () => boolean): (env: Variables) => void {
  const real = process.env;
  const assigned = new Set<string>();
  /** A spread or a spawn lists the names and then reads each, without meaning any of them. */
  let listed = new Set<string>();

  const read = (name: string | symbol): void => {
    if (typeof name !== "string" || assigned.has(name) || name in Object.prototype || !trace.counts("env")) return;
    const isSwept = listed.delete(name);
    if (isIncidental(name) && (isSwept || !isProjectCode(caller()))) return;
    if (isAmbient(name) && !isConfig()) return;
    trace.add({ type: "env", name });
  };
  const proxy = new Proxy(real, {
    get: (_, name) => (read(name), Reflect.get(real, name) as unknown),
    has: (_, name) => (read(name), name in real),
    set(_, name, value) {
      assigned.add(String(name));
      if (isConfig()) trace.add({ type: "env-set", name: String(name), value: String(value) });
      return Reflect.set(real, name, value);
    },
    deleteProperty: (_, name) => (assigned.add(String(name)), Reflect.deleteProperty(real, name)),
    ownKeys() {
      const names = Object.keys(real).sort();
      if (listed.size === 0) queueMicrotask(() => listed.clear());
      listed = new Set(names);
      // Half of npm loads `debug`, which lists the names only to find its own.
      if (trace.counts("env") && !/node_modules\/debug\//.test(caller())) trace.add({ type: "env-names" });
      return names;
    },
    getOwnPropertyDescriptor(_, name) {
      if (typeof name !== "string" || !listed.has(name))
        return (read(name), Object.getOwnPropertyDescriptor(real, name));
      return { get: () => proxy[name], enumerable: true, configurable: true };
    },
  }) as NodeJS.ProcessEnv;
  standsFor(proxy, () => ({ ...proxy }));
  process.env = proxy;

  return (env) => {
    for (const name of Object.keys(real)) if (!assigned.has(name) && !Object.hasOwn(env, name)) delete real[name];
    for (const [name, value] of Object.entries(env)) if (!assigned.has(name)) real[name] = value;
  };
}

/** The nearest frame of the stack that is not ours. */
function caller(): string {
  const frames = withSlashes(String(new Error().stack)).split("\n").slice(1);
  return frames.find((frame) => /:\d+:\d+/.test(frame) && !frame.includes(import.meta.url)) ?? "";
}

function isProjectCode(frame: string): boolean {
  return !/\/node_modules\/|[( ]node:/.test(frame);
}
