import type { BuildRecord } from "@culprit/engine/model";
import { errorMessage } from "@culprit/engine/system";
import type { Message } from "../messages.ts";
import { recordNotes } from "../record/keep.ts";
import { type CommandSettings, type Exit, runCommand } from "./command.ts";
import { Inbox } from "./inbox.ts";

export interface ObserveSettings extends CommandSettings {
  /** Called for each build as it is recorded: a watcher makes many. */
  onRecord?: (record: BuildRecord) => void;
  onRemark?: (text: string) => void;
}

export interface Observation extends Exit {
  last: BuildRecord | undefined;
}

/** Runs the user's own build, and records each build that a known tool makes in it. */
export async function observe(settings: ObserveSettings): Promise<Observation> {
  const { root, env = process.env, onRecord, onRemark } = settings;
  const said = new Set<string>();
  const remark = (text: string): void => {
    if (!said.has(text)) onRemark?.(text);
    said.add(text);
  };
  let last: BuildRecord | undefined;
  const receive = async (message: Message): Promise<void> => {
    if (message.kind === "remark") return remark(message.text);
    last = await recordNotes(root, message.tool, message.notes);
    onRecord?.(last);
  };

  // One at a time, since each build is explained against the one before.
  let reading = Promise.resolve();
  const report = (error: unknown): void => remark(`The build could not be recorded: ${errorMessage(error)}`);
  const readMail = (): Promise<void> =>
    (reading = reading
      .then(async () => {
        for (const message of inbox.take()) await receive(message).catch(report);
      })
      .catch(report));
  const inbox = new Inbox(root, env, () => void readMail());
  try {
    const exit = await runCommand({ ...settings, env: inbox.env });
    await readMail();
    if (!last && said.size === 0) remark("The command ran no build that Culprit can observe.");
    return { ...exit, last };
  } finally {
    inbox.close();
  }
}
