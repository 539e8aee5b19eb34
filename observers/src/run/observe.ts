import { History } from "@culprit/engine/history";
import type { BuildRecord } from "@culprit/engine/model";
import { observerOf } from "../observers.ts";
import { putBackAfterKill } from "../verify/safekeeping.ts";
import type { CommandSettings, Exit } from "./command.ts";
import { runAndListen, withoutRepeats } from "./listen.ts";
import { describeUnobserved, nodeOptionsSetter } from "./unobserved.ts";

export interface ObserveSettings extends CommandSettings {
  /** Called for each build as it is recorded: a watcher makes many. */
  onRecord?: (record: BuildRecord) => void;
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
  const history = new History(root);
  const lastBefore = orNothing(() => history.ids().at(-1)) ?? 0;
  const records = new Map<number, BuildRecord>();
  const add = (record: BuildRecord): void => {
    records.set(record.id, record);
    onRecord?.(record);
  };

  const running = runAndListen(settings, {
    onNotes: async (tool, notes, env) => add(await (await keeper()).recordNotes(root, tool, notes, env)),
    onRemark: say,
  });
  // While the command runs, so that nobody waits for it afterwards. A failure shows when it is needed.
  loadLikelyObserver(history).catch(() => {});
  const exit = await running;

  // The plugin writes to the history itself. So does a watcher in another terminal, hence only where we saw nothing.
  if (records.size === 0 || nodeOptionsSetter(root, command) !== undefined) {
    for (const id of orNothing(() => history.ids()) ?? []) {
      const record = id > lastBefore && !records.has(id) ? orNothing(() => history.read(id)) : undefined;
      if (record && record.tool !== "culprit") add(record);
    }
  }
  const wasStopped = exit.signal !== null || settings.signal?.aborted;
  if (records.size === 0 && said.size === 0 && !wasStopped) say(describeUnobserved(root, command));
  return { ...exit, last: records.get(Math.max(...records.keys())) };
}

async function loadLikelyObserver(history: History): Promise<void> {
  await keeper();
  const tool = history.latest()?.tool;
  if (tool && tool !== "culprit") await observerOf(tool);
}

/** A history that cannot be read must not stop the user's build. */
function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
