import { spawnSync } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";

/** How long a cancelled build may take to stop by itself. */
const GRACE_MS = 3000;
const POLL_MS = 25;

/** Whether any process of the group was there to take it. */
export function signalGroup(leader: number, signal: NodeJS.Signals | 0): boolean {
  if (process.platform === "win32") {
    if (signal !== 0) spawnSync("taskkill", ["/pid", String(leader), "/t", "/f"], { windowsHide: true });
    return false;
  }
  try {
    return process.kill(-leader, signal);
  } catch {
    return false;
  }
}

/** As Ctrl-C does, and then by force. It waits for all of them: npm may be gone while its bundler still writes. */
export async function stopGroup(leader: number): Promise<void> {
  signalGroup(leader, "SIGINT");
  const deadline = performance.now() + GRACE_MS;
  while (signalGroup(leader, 0)) {
    if (performance.now() > deadline) return void signalGroup(leader, "SIGKILL");
    await delay(POLL_MS);
  }
}
