// The process in which one job runs, and with it all of the user's code.
import { once } from "node:events";
import type { BuildSettings, Progress } from "@culprit/engine";
import { errorMessage, QuestionError } from "@culprit/engine/system";
import { runCommandJob } from "./command-jobs.ts";
import type { FromChild, Job, JobEnd, JobNews, Jobs, ToChild } from "./messages.ts";

const PROGRESS_INTERVAL_MS = 100;

const cancellation = new AbortController();
const { signal } = cancellation;
let hasCommand = false;
let lastTold: { phase?: Progress["phase"]; at: number } = { at: 0 };

function tell(news: JobNews): void {
  if (process.connected) process.send?.(news);
}

function onProgress(progress: Progress): void {
  const now = performance.now();
  if (progress.phase === lastTold.phase && now - lastTold.at < PROGRESS_INTERVAL_MS) return;
  lastTold = { phase: progress.phase, at: now };
  tell({ type: "progress", progress });
}

function onWait(pid: number): void {
  tell({ type: "doing", message: `waiting for another build (process ${pid})` });
}

const engine = () => import("@culprit/engine");

const JOBS: {
  [Name in keyof Jobs]: (settings: BuildSettings, input: Jobs[Name]["input"]) => Promise<Jobs[Name]["result"]>;
} = {
  build: async (settings) => (await engine()).build(settings),
  verify: async (settings) => (await engine()).verify(settings),
  clean: async (settings) => (await engine()).clean(settings).then(() => null),
  invalidate: async (settings, { tag }) => ({ known: await (await engine()).invalidateTag(tag, settings) }),
  async watch(settings) {
    const { watch } = await engine();
    const onError = ({ message }: Error): void => console.error(message);
    const watcher = await watch({ ...settings, onError }, (record) => tell({ type: "recorded", record }));
    if (!signal.aborted) await once(signal, "abort");
    await watcher.close();
    throw signal.reason;
  },
};

async function run<Name extends keyof Jobs>({ name, input, settings, command }: Job<Name>): Promise<JobEnd> {
  try {
    if (command) return await runCommandJob(name, { root: settings.root, command, signal }, tell);
    return { outcome: "done", result: await JOBS[name]({ ...settings, signal, onProgress, onWait }, input) };
  } catch (error) {
    if (signal.aborted) return { outcome: "cancelled" };
    if (command && error instanceof QuestionError) return { outcome: "ended", message: error.message };
    console.error(error);
    return { outcome: "crashed", message: errorMessage(error) };
  }
}

process.on("message", (message: ToChild) => {
  if (message.type === "cancel") return cancellation.abort();
  hasCommand = message.job.command !== undefined;
  void run(message.job).then((end) => process.send?.({ type: "end", end } satisfies FromChild, () => process.exit()));
});
// The server is gone, and nobody waits for this job. A command is stopped first, and a verify puts the cache back.
process.on("disconnect", () => (hasCommand ? cancellation.abort() : process.exit()));
