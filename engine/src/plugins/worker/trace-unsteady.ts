import childProcess from "node:child_process";
import crypto from "node:crypto";
import net from "node:net";
import type { Unsteady } from "../protocol.ts";
import { intercept } from "./intercept.ts";
import type { Trace } from "./trace.ts";

/** Notes each use of something that may answer differently next time, whatever the files and variables are. */
export function traceUnsteady(trace: Trace): void {
  const note = (what: Unsteady) => (): void => trace.add({ type: "unsteady", what });
  const watch = (what: Unsteady, owner: object, ...names: string[]): void => {
    for (const name of names) intercept(owner, name, note(what));
  };
  watch("the clock", Date, "now");
  watch("the clock", performance, "now");
  watch("the clock", process.hrtime, "bigint");
  watch("the clock", process, "hrtime", "uptime");
  watch("the clock", globalThis, "Date");
  globalThis.Date = new Proxy(Date, {
    construct(target, args, newTarget) {
      if (args.length === 0) note("the clock")();
      return Reflect.construct(target, args, newTarget) as Date;
    },
  });
  watch("random values", Math, "random");
  watch("random values", crypto, "randomUUID", "randomBytes", "randomInt", "randomFill", "randomFillSync");
  watch("random values", crypto.webcrypto, "randomUUID", "getRandomValues");
  const { pid } = process;
  Object.defineProperty(process, "pid", { get: () => (note("random values")(), pid) });
  watch("another program", childProcess.ChildProcess.prototype, "spawn");
  watch("another program", childProcess, "spawnSync", "execSync", "execFileSync");
  watch("the network", globalThis, "fetch");
  watch("the network", net.Socket.prototype, "connect");
}

/** Programs start in the project folder, as they would if this thread could change to it. */
export function startProgramsIn(root: string): void {
  intercept(childProcess.ChildProcess.prototype, "spawn", ([options]) => {
    (options as { cwd?: string }).cwd ??= root;
  });
  for (const name of ["spawnSync", "execSync", "execFileSync"]) {
    intercept(childProcess, name, (args) => {
      const at = Array.isArray(args[1]) || args.length > 2 ? 2 : 1;
      const options = args[at] as { cwd?: string } | undefined;
      args[at] = { ...options, cwd: options?.cwd ?? root };
    });
  }
}
