// Runs a tool, and measures it with all the processes that it starts. Memory and CPU time come from Linux's /proc.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

// Extra certificates would add the same delay to every start of Node.
const ENV = { API_URL: "/api", FEATURE_FLAG: "on", NODE_ENV: undefined, NODE_EXTRA_CA_CERTS: undefined };
const SAMPLE_MS = 25;
const MS_PER_TICK = 10;
const running = new Set();

export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

/** The process and its descendants, as they are now. One that has just ended is left out. */
function usageOfTree(pid) {
  try {
    const read = (file) => fs.readFileSync(`/proc/${pid}/${file}`, "utf8");
    const status = read("status");
    const megabytes = (name) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]) / 1024;
    const [user, system] = read("stat").split(") ").at(-1).split(" ").slice(11, 13).map(Number);
    const children = fs.readdirSync(`/proc/${pid}/task`).flatMap((id) => read(`task/${id}/children`).split(" "));
    const own = { pid, peakMb: megabytes("VmHWM"), mb: megabytes("VmRSS"), cpuMs: (user + system) * MS_PER_TICK };
    return [own, ...children.filter(Boolean).flatMap(usageOfTree)];
  } catch {
    return [];
  }
}

export class Process {
  #seen = new Map();

  constructor([program, ...args], cwd) {
    const child = spawn(program, args, { cwd, env: { ...process.env, ...ENV } });
    let errors = "";
    child.stderr.on("data", (text) => (errors += text));
    child.stdin.on("error", () => {});
    running.add(child);
    this.child = child;
    /** Gives an error to throw, if the end is unwelcome. */
    this.ended = once(child, "exit").then(([code, signal]) => {
      running.delete(child);
      return new Error(`${args.join(" ")} ended with ${signal ?? `status ${code}`}\n${errors}`);
    });
  }

  /** `mb` is now. `peakMb` adds up each process's own peak, and `cpuMs` its time, as they were last seen. */
  sample() {
    const now = usageOfTree(this.child.pid);
    for (const usage of now) this.#seen.set(usage.pid, usage);
    const total = (usages, field) => sum([...usages].map((usage) => usage[field]));
    const [peakMb, cpuMs] = ["peakMb", "cpuMs"].map((field) => total(this.#seen.values(), field));
    return { mb: total(now, "mb"), peakMb, cpuMs };
  }

  /** Waits out what it does after it has answered, such as storing a cache, which would slow the next measurement. */
  async settle(ms = 60) {
    for (let before = -Infinity; this.sample().cpuMs - before > MS_PER_TICK; await sleep(ms)) {
      before = this.sample().cpuMs;
    }
  }

  async end() {
    this.child.kill();
    await this.ended;
  }
}

export async function timeCommand(command, cwd) {
  const start = performance.now();
  const started = new Process(command, cwd);
  started.child.stdout.resume();
  const sampler = setInterval(() => started.sample(), SAMPLE_MS);
  const error = await started.ended;
  const ms = performance.now() - start;
  clearInterval(sampler);
  if (started.child.exitCode !== 0) throw error;
  return { ...started.sample(), ms };
}

export function endAll() {
  for (const child of running) child.kill();
}
