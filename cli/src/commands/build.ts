import type { BuildRecord } from "@culprit/engine/model";
import { addBuildFlags, type BuildFlags, settingsFrom } from "../build-flags.ts";
import { addGuardFlags, enforce } from "../guard-flags.ts";
import type { Guard } from "../guard.ts";
import { type CommandDefinition, ExitStatus } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { summaryLines } from "../terminal/report.ts";
import { isInteractive } from "../terminal/style.ts";
import type { Terminal } from "../terminal/terminal.ts";

export const define: CommandDefinition = (command, invocation) => {
  addGuardFlags(addBuildFlags(command, "production"))
    .description("build the app, and say what was rebuilt and why")
    .action(async (entries: string[], flags: BuildFlags & Guard) => {
      const { terminal } = invocation;
      const settings = settingsFrom(invocation.root, entries, flags);
      const signal = invocation.cancellation();
      const { build } = await import("@culprit/engine");
      const progress = new ProgressLine(process.stderr);
      const record = await build({
        ...settings,
        signal,
        onProgress: (state) => progress.show(state),
        onWait: (pid) => sayWaiting(terminal, pid),
      }).finally(() => progress.clear());
      terminal.remark((style) => diagnosticLines(record, style));
      terminal.answer(record, (style) => summaryLines(record, style));
      invocation.status = statusOf(record);
      await enforce(flags, [record], invocation);
    });
};

export function sayWaiting(terminal: Terminal, pid: number): void {
  // A progress line may be showing.
  const start = isInteractive(process.stderr) ? "\n" : "";
  terminal.notice(() => [`${start}Waiting for another build (process ${pid}).`]);
}

export function statusOf({ status, errors = [] }: BuildRecord): number {
  if (status === "ok") return ExitStatus.done;
  return errors.some(({ inOptions }) => inOptions) ? ExitStatus.usage : ExitStatus.failed;
}
