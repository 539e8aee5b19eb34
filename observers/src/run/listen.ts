import { errorMessage } from "@culprit/engine/system";
import { type Message, type ObservedTool, TRIAL_INBOX } from "../messages.ts";
import { type CommandSettings, type Exit, runCommand } from "./command.ts";
import { Inbox } from "./inbox.ts";

export interface Listener {
  onNotes(tool: ObservedTool, notes: unknown, env: NodeJS.ProcessEnv, node: string): Promise<void>;
  onRemark(text: string): void;
}

/** Runs a command with the preload in it, and passes on what that hands over. */
export async function runAndListen(settings: CommandSettings & { isTrial?: true }, listener: Listener): Promise<Exit> {
  const receive = async (message: Message): Promise<void> =>
    message.kind === "remark"
      ? listener.onRemark(message.text)
      : listener.onNotes(message.tool, message.notes, message.env, message.node);
  const report = (error: unknown): void => listener.onRemark(`The build could not be recorded: ${errorMessage(error)}`);

  // One at a time, since each build is explained against the one before.
  let reading = Promise.resolve();
  const readMail = (): Promise<void> =>
    (reading = reading
      .then(async () => {
        for (const message of inbox.take()) await receive(message).catch(report);
      })
      .catch(report));
  const inbox = new Inbox(settings.root, settings.env ?? process.env, () => void readMail());
  try {
    const env = settings.isTrial ? { ...inbox.env, [TRIAL_INBOX]: inbox.folder } : inbox.env;
    const exit = await runCommand({ ...settings, env });
    await readMail();
    return exit;
  } finally {
    inbox.close();
  }
}

/** Passes on each text once, though every process of a command may send it. */
export function withoutRepeats(onRemark?: (text: string) => void): { say: (text: string) => void; said: Set<string> } {
  const said = new Set<string>();
  const say = (text: string): void => {
    if (!said.has(text)) onRemark?.(text);
    said.add(text);
  };
  return { say, said };
}
