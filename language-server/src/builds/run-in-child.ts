import { fork } from "node:child_process";
import readline from "node:readline";
import type { Progress } from "@culprit/engine";
import { distFile } from "@culprit/engine/system";
import type { BuildEnd, ChildSettings, FromChild, ToChild } from "./messages.ts";
import type { Runtime } from "./runtime.ts";

/** How long a cancelled build may take to stop by itself. A plugin in an endless loop never does. */
const GRACE_MS = 2000;

export interface ChildBuild {
  runtime: Runtime;
  settings: ChildSettings;
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
  /** Each line that the build or its plugins print. */
  onOutput: (line: string) => void;
}

/** Settles once the process is gone, and never rejects: however a build ends, that is its result. */
export function runInChild({ runtime, settings, signal, onProgress, onOutput }: ChildBuild): Promise<BuildEnd> {
  if (signal.aborted) return Promise.resolve({ type: "cancelled" });
  const child = fork(distFile("build-child.js"), {
    cwd: settings.root,
    execPath: runtime.program,
    execArgv: [],
    env: runtime.env,
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  for (const input of [child.stdout, child.stderr]) if (input) readline.createInterface({ input }).on("line", onOutput);

  // A message fails only when the child is gone, and its exit says why.
  const send = (message: ToChild): void => void child.send?.(message, () => {});
  signal.addEventListener("abort", () => {
    send({ type: "cancel" });
    setTimeout(() => child.kill("SIGKILL"), GRACE_MS).unref();
  });
  send({ type: "build", settings });

  let end: BuildEnd | undefined;
  child.on("message", (message: FromChild) => {
    if (message.type === "progress") onProgress(message.progress);
    else end = message;
  });
  // Not `close`: a program that a plugin started may hold the pipes open for ever.
  const disconnected = new Promise((resolve) => child.once("disconnect", resolve));
  return new Promise((resolve) => {
    child.on("error", ({ message }) => resolve({ type: "crashed", message }));
    child.on("exit", (code, killedBy) => {
      const message = `Its process ${killedBy ? `was ended by ${killedBy}` : `exited with status ${code}`}.`;
      void disconnected.then(() =>
        resolve(end ?? (signal.aborted ? { type: "cancelled" } : { type: "crashed", message })),
      );
    });
  });
}
