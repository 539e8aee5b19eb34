import { execFile } from "node:child_process";
import path from "node:path";
import { distFile } from "../system/installation.ts";

/** Damage can send lmdb round in circles. This allows for a slow disk and a busy machine. */
const PATIENCE = { ms: 60_000, bytesPerMs: 5_000 };
/** These come from the user or the system, and say nothing of the file. */
const STOPS = new Set(["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"]);

/** Reads all of a cache file in another process, and gives its damage, if any. A sound one is written anew to `copy`. */
export function findDamage(
  { file, bytes, copy }: { file: string; bytes: number; copy: string | undefined },
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const args = [distFile("cache-check.js"), file, ...(copy === undefined ? [] : [copy])];
  // The editor's own program stands in for Node where there is none.
  const env = { ...process.env, NODE_OPTIONS: "", ELECTRON_RUN_AS_NODE: "1" };
  const timeout = PATIENCE.ms + Math.ceil(bytes / PATIENCE.bytesPerMs);
  // Where the system keeps core dumps, none may land among the sources.
  const options = { cwd: path.dirname(file), env, signal, timeout, windowsHide: true };
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, options, (error, stdout) => {
      const verdict = stdout.trim().split("\n", 1)[0];
      if (signal?.aborted) reject(signal.reason);
      else if (verdict || !error) resolve(verdict || undefined);
      else if (error.killed) resolve("reading its file never ends");
      else if (error.code === 1 || typeof error.code === "string" || STOPS.has(error.signal ?? ""))
        reject(new Error(`its check ended with ${error.signal ?? error.code}`));
      else resolve("reading its file crashes");
    });
  });
}
