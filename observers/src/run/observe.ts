import type { BuildRecord } from "@culprit/engine/model";
import { putBackAfterKill } from "../verify/safekeeping.ts";
import type { CommandSettings, Exit } from "./command.ts";
import { runAndListen, withoutRepeats } from "./listen.ts";
import { describeUnobserved, nodeOptionsSetter } from "./unobserved.ts";

export interface ObserveSettings extends CommandSettings {
  /** Called for each build as it is recorded: a watcher makes many. */
  onRecord?: (record: BuildRecord) => unknown;
  onRemark?: (text: string) => void;
}

export interface Observation extends Exit {
  last: BuildRecord | undefined;
}

const keeper = () => import("../record/keep.ts");

/** Runs the user's own build, and records each build that a known tool makes in it. */
export async function observe(settings: ObserveSettings): Promise<Observation> {
  const { root, command, onRecord } = settings;
  const { say, said } = withoutRepeats(settings.onRemark);
  putBackAfterKill(root, say);
  const startedAt = new Date().toISOString();
  const records = new Map<number, BuildRecord>();
  const add = async (record: BuildRecord): Promise<void> => {
    records.set(record.id, record);
    await onRecord?.(record);
  };

  const running = runAndListen(settings, {
    onNotes: async (tool, notes, env, node) => add(await (await keeper()).recordNotes(root, tool, notes, env, node)),
    onRemark: say,
  });
  // While the command runs, so that nobody waits for it afterwards. A failure shows when it is needed.
  keeper()
    .then(({ prepare }) => prepare(root))
    .catch(() => {});
  const exit = await running;

  // The plugin writes to the history itself. So does a watcher in another terminal, hence only where we saw nothing.
  if (records.size === 0 || nodeOptionsSetter(root, command) !== undefined) {
    for (const record of await recordsSince(root, startedAt)) if (!records.has(record.id)) await add(record);
  }
  const wasStopped = exit.signal !== null || settings.signal?.aborted;
  if (records.size === 0 && said.size === 0 && !wasStopped) say(describeUnobserved(root, command));
  return { ...exit, last: records.get(Math.max(...records.keys())) };
}

/** Of observed builds, oldest first. */
async function recordsSince(root: string, time: string): Promise<BuildRecord[]> {
  const { History } = await import("@culprit/engine/history");
  const found: BuildRecord[] = [];
  try {
    for (const record of new History(root).newestFirst()) {
      if (record.tool === "culprit") continue;
      if (record.startedAt < time) break;
      found.unshift(record);
    }
  } catch {
    // A history that cannot be read must not stop the user's build.
  }
  return found;
}
