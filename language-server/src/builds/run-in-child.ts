import { fork } from "node:child_process";
import os from "node:os";
import readline from "node:readline";
import { distFile } from "@culprit/engine/system";
import type { FromChild, Job, JobEnd, JobNews, Jobs, ToChild } from "./messages.ts";
import type { Runtime } from "./runtime.ts";

/** How long a cancelled build may take to stop by itself. A plugin in an endless loop never does. */
const GRACE_MS = 2000;
/** The child stops a command by itself, and may then have a large cache to put back. */
const COMMAND_GRACE_MS = 60_000;

/** Enough for the editor to go first, and too little for other work to starve a build. */
const NICENESS = 5;

export interface ChildRun<Name extends keyof Jobs> {
  runtime: Runtime;
  job: Job<Name>;
  signal: AbortSignal;
  onNews: (news: JobNews) => void;
  /** Each line that the build or its plugins print. */
  onOutput: (line: string) => void;
}

function lowerPriority(pid: number): void {
  try {
    os.setPriority(pid, Math.min(os.getPriority() + NICENESS, os.constants.priority.PRIORITY_LOW));
  } catch {
    // The child has ended already, or the system forbids it. The build is none the worse.
  }
}

/** Settles once the process is gone, and never rejects: however a build ends, that is its result. */
export function runInChild<Name extends keyof Jobs>({
  runtime,
  job,
  signal,
  onNews,
  onOutput,
}: ChildRun<Name>): Promise<JobEnd<Name>> {
  if (signal.aborted) return Promise.resolve({ outcome: "cancelled" });
  const child = fork(distFile("build-child.js"), {
    cwd: job.settings.root,
    execPath: runtime.program,
    execArgv: [],
    env: runtime.env,
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  if (child.pid !== undefined) lowerPriority(child.pid);
  for (const input of [child.stdout, child.stderr]) if (input) readline.createInterface({ input }).on("line", onOutput);

  // A message fails only when the child is gone, and its exit says why.
  const send = (message: ToChild): void => void child.send?.(message, () => {});
  signal.addEventListener("abort", () => {
    send({ type: "cancel" });
    setTimeout(() => child.kill("SIGKILL"), job.command ? COMMAND_GRACE_MS : GRACE_MS).unref();
  });
  send({ type: "start", job });

  let end: JobEnd<Name> | undefined;
  child.on("message", (message: FromChild) => {
    if (message.type === "end") end = message.end as JobEnd<Name>;
    else onNews(message);
  });
  // Not `close`: a program that a plugin started may hold the pipes open for ever.
  const disconnected = new Promise((resolve) => child.once("disconnect", resolve));
  return new Promise((resolve) => {
    child.on("error", ({ message }) => resolve({ outcome: "crashed", message }));
    child.on("exit", (code, killedBy) => {
      const message = `Its process ${killedBy ? `was ended by ${killedBy}` : `exited with status ${code}`}.`;
      void disconnected.then(() =>
        resolve(end ?? (signal.aborted ? { outcome: "cancelled" } : { outcome: "crashed", message })),
      );
    });
  });
}
