// The process in which one build runs, and with it all of the user's code.
import type { Progress } from "@culprit/engine";
import { errorMessage } from "@culprit/engine/system";
import type { BuildEnd, ChildSettings, FromChild, ToChild } from "./messages.ts";

const PROGRESS_INTERVAL_MS = 100;

const cancellation = new AbortController();
let lastTold: { phase?: Progress["phase"]; at: number } = { at: 0 };

function onProgress(progress: Progress): void {
  const now = performance.now();
  if (!process.connected || (progress.phase === lastTold.phase && now - lastTold.at < PROGRESS_INTERVAL_MS)) return;
  lastTold = { phase: progress.phase, at: now };
  process.send?.({ type: "progress", progress } satisfies FromChild);
}

async function run(settings: ChildSettings): Promise<BuildEnd> {
  try {
    const { build } = await import("@culprit/engine");
    return { type: "recorded", record: await build({ ...settings, signal: cancellation.signal, onProgress }) };
  } catch (error) {
    if (cancellation.signal.aborted) return { type: "cancelled" };
    console.error(error);
    return { type: "crashed", message: errorMessage(error) };
  }
}

process.on("message", (message: ToChild) => {
  if (message.type === "cancel") cancellation.abort();
  else void run(message.settings).then((end) => process.send?.(end, () => process.exit()));
});
// The server is gone, and nobody waits for this build.
process.on("disconnect", () => process.exit());
