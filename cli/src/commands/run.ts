import { constants } from "node:os";
import type { BuildRecord } from "@culprit/engine/model";
import { observe } from "@culprit/observers";
import { addGuardFlags, enforce, isGuarding } from "../guard-flags.ts";
import type { Guard } from "../guard.ts";
import { type CommandDefinition, ExitStatus, UsageError } from "../invocation.ts";

export const define: CommandDefinition = (command, invocation) => {
  addGuardFlags(command)
    .description("run your own build, and say what it rebuilt and why")
    .usage("[options] -- <command...>")
    .argument("[command...]", 'your build, such as "npm run build"')
    .action(async (words: string[], guard: Guard) => {
      const { terminal, root } = invocation;
      if (words.length === 0) throw new UsageError('Name your build after "--", as in: culprit run -- npm run build');
      const { json } = command.optsWithGlobals<{ json?: true }>();
      const records: BuildRecord[] = [];
      const observing = observe({
        root,
        command: words,
        stdio: ["inherit", json ? process.stderr : "inherit", "inherit"],
        onRecord: async (record) => {
          // A watcher never stops making them.
          if (isGuarding(guard)) records.push(record);
          const { observedLines } = await report;
          terminal.remark((style) => observedLines(record, style));
        },
        onRemark: (text) => terminal.notice((style) => [style.plain(text)]),
      });
      // Only now, so that the command does not wait for it.
      const report = import("../terminal/report.ts");
      const { status, signal, last } = await observing;
      if (json) terminal.answer(last ?? null, () => []);
      invocation.status = signal ? 128 + constants.signals[signal] : (status ?? ExitStatus.failed);
      // A shell stops a loop or a script only for a command that a signal ended.
      if (signal) process.once("exit", () => endBy(signal));
      await enforce(guard, records, invocation);
    });
};

function endBy(signal: NodeJS.Signals): void {
  // Node ignores SIGPIPE and debugs on SIGUSR1, until a listener has come and gone.
  if (signal !== "SIGKILL") process.on(signal, () => {}).removeAllListeners(signal);
  process.kill(process.pid, signal);
}
