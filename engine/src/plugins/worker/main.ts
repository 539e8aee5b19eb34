// The thread in which one plugin, or one script config, runs. It does one job at a time.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { Writable } from "node:stream";
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Json } from "../../model/json.ts";
import { errorCode } from "../../system/files.ts";
import { loadBuiltIn } from "../built-in/index.ts";
import type { Answer, Call, Job, Order, Outcome, Report, WorkerSetup } from "../protocol.ts";
import type { Plugin, PluginInput } from "../types.ts";
import { pluginBuild } from "./build.ts";
import { BUILT_IN_WATCHES } from "./callers.ts";
import { letProxiesBeCloned } from "./cloning.ts";
import { checkedResult, plainData, pluginIn } from "./exports.ts";
import { faultOf } from "./faults.ts";
import { CodeLoader } from "./trace-code.ts";
import { traceEnv } from "./trace-env.ts";
import { traceFiles } from "./trace-files.ts";
import { startProgramsIn, traceUnsteady } from "./trace-unsteady.ts";
import { Trace } from "./trace.ts";

const { root, answers, doorbell } = workerData as WorkerSetup;
const host = parentPort as MessagePort;
let current: Job | undefined;
let plugin: Plugin | undefined;
let isBuiltIn = false;
let isSpoilt = false;

/** What these give stays the same throughout a build. */
const STEADY_CALLS = new Set(["exists", "findUp", "resolve", "key", "env", "option"]);
/** This build's answers to them, by the call's JSON. Never an object, which the plugin could change. */
const answered = new Map<string, Json | undefined>();
/** Even a module that is loaded already would be resolved again, by a round trip to the hooks' thread. */
const imported = new Map<string, Promise<unknown>>();

const trace = new Trace(root);
const code = new CodeLoader(trace);
const setEnv = traceEnv(trace, () => current?.type === "config");
traceFiles(trace);
startProgramsIn(root);
letProxiesBeCloned();
syncBuiltinESMExports();
printToStderr();

host.on("message", ({ job, env }: Order) => {
  if (env) {
    setEnv(env);
    answered.clear();
  }
  current = job;
  // With nothing else to keep the thread alive, a promise that can never settle is found out at once.
  host.unref();
  run(job).then(
    (value) => finish(job, { value }),
    (error: unknown) => finish(job, { fault: faultOf(error, root) }),
  );
});
process.on("beforeExit", () => abandon(new Error("it waits for a promise that nothing will ever settle.")));
process.on("uncaughtException", abandon);

function abandon(error: unknown): void {
  isSpoilt = true;
  if (current) finish(current, { fault: faultOf(error, root) });
}

function finish(job: Job, outcome: Outcome<unknown>): void {
  if (job !== current) return;
  current = undefined;
  code.drain();
  host.ref();
  host.postMessage({ outcome, traced: trace.take(), isSpoilt: isSpoilt || code.hasFailed } satisfies Report);
}

async function run(job: Job): Promise<unknown> {
  if (job.type === "transform") return checkedResult(await transform(job.input));
  if (job.type === "config") {
    traceUnsteady(trace);
    syncBuiltinESMExports();
    trace.isOn = true;
    return plainData(await (await code.import(`./${job.file}`, "."))["default"]);
  }
  isBuiltIn = "builtIn" in job.module;
  trace.isOn = !isBuiltIn;
  trace.watch = "builtIn" in job.module ? BUILT_IN_WATCHES[job.module.builtIn] : undefined;
  if ("builtIn" in job.module) plugin = await loadBuiltIn(job.module.builtIn);
  else plugin = pluginIn(await code.import(job.module.use, ".", {}));
  return { name: typeof plugin.name === "string" && plugin.name !== "" ? plugin.name : undefined };
}

function transform(input: PluginInput): unknown {
  return plugin?.transform(input, pluginBuild({ root, file: input.path, call, load }));
}

function load(specifier: string, from: string): Promise<unknown> {
  const isTool = isBuiltIn && !specifier.startsWith(".") && !path.isAbsolute(specifier);
  const id = JSON.stringify([specifier, from]);
  const loaded = imported.get(id) ?? code.import(specifier, from, isTool ? { name: specifier } : undefined);
  imported.set(id, loaded);
  return loaded;
}

/** Babel asks much the same for every module. Each call is still reported, to be recorded as this module's read. */
function call(...args: Call): Json | undefined {
  if (!current) throw new Error("build was used after its transform had ended. Await the work that uses it.");
  const id = JSON.stringify(args);
  if (answered.has(id)) {
    host.postMessage({ call: args, isAnswered: true } satisfies Report);
    return answered.get(id);
  }
  const value = ask(args);
  if (STEADY_CALLS.has(args[0]) && typeof value !== "object") answered.set(id, value);
  return value;
}

/** Waits for the answer, so that `build` serves libraries whose callbacks cannot be asynchronous. */
function ask(args: Call): Json | undefined {
  Atomics.store(doorbell, 0, 0);
  host.postMessage({ call: args } satisfies Report);
  while (Atomics.load(doorbell, 0) === 0) Atomics.wait(doorbell, 0, 0);
  const answer = receiveMessageOnPort(answers)?.message as Answer;
  if ("value" in answer) return answer.value;
  throw Object.assign(new Error(answer.fault.message), { culpritFault: answer.fault });
}

/** Standard output belongs to the record. */
function printToStderr(): void {
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done) {
      for (let written = 0; written < chunk.length;) {
        try {
          written += fs.writeSync(2, chunk, written);
        } catch (error) {
          if (errorCode(error) !== "EAGAIN") break;
        }
      }
      done();
    },
  });
  const value = Object.assign(stream, { fd: 2 });
  for (const name of ["stdout", "stderr"]) Object.defineProperty(process, name, { value });
}
