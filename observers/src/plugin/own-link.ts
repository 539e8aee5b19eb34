import { execFile, spawnSync } from "node:child_process";
import path from "node:path";
import type { Link } from "../preload/probe.ts";

const RECORDER = [path.join(__dirname, "recorder.js")];
// Taken now, or the tracer would see us read it. The user's NODE_OPTIONS are for their build.
const env = { ...process.env, NODE_OPTIONS: undefined };

const said = new Set<string>();
/** Notes not yet recorded, oldest first. One at a time, since each build is explained against the one before. */
const queue: string[] = [];
let isRecording = false;

function remark(text: string): void {
  if (!said.has(text)) console.warn(`Culprit: ${text}`);
  said.add(text);
}

const reportFailure = (reason: string): void => remark(`The build could not be recorded: ${reason.trim()}`);

function recordNow(): void {
  for (const input of queue.splice(0)) {
    const { status, stderr, error } = spawnSync(process.execPath, RECORDER, { input, env, encoding: "utf8" });
    if (status !== 0) reportFailure(stderr || String(error));
  }
}

function recordMeanwhile(): void {
  const input = isRecording ? undefined : queue.shift();
  if (input === undefined) return;
  isRecording = true;
  process.once("exit", recordNow);
  const child = execFile(process.execPath, RECORDER, { env }, (error, _stdout, stderr) => {
    if (error && !error.signal) reportFailure(stderr || error.message);
    isRecording = false;
    process.off("exit", recordNow);
    recordMeanwhile();
  });
  child.stdin?.on("error", () => {}).end(input);
}

/** The link where no `culprit run` listens. Notes are explained in a process of their own, for which no watcher waits. */
export function ownLink(root: string, isWatching: () => boolean): Link {
  const guard: Link["guard"] = (work) => {
    try {
      return work();
    } catch (error) {
      remark(`The observer failed, and the build went on: ${String(error)}`);
      return undefined;
    }
  };
  return {
    root,
    guard,
    remark,
    leave() {},
    handOver: (tool, notes) =>
      guard(() => {
        queue.push(JSON.stringify({ root, tool, notes }));
        if (isWatching() || isRecording) recordMeanwhile();
        else recordNow();
      }),
  };
}
