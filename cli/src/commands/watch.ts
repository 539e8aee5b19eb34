import { once } from "node:events";
import { watch } from "@culprit/engine";
import { errorCode } from "@culprit/engine/system";
import { addBuildFlags, type BuildFlags, settingsFrom } from "../build-flags.ts";
import { type CommandDefinition, UsageError } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { summaryLines } from "../terminal/report.ts";
import { sayWaiting } from "./build.ts";

interface WatchFlags extends BuildFlags {
  serve?: true;
  port?: string;
}

export const define: CommandDefinition = (command, invocation) => {
  addBuildFlags(command, "development")
    .description("build on each change, and say why")
    .option("--serve", "serve the output on 127.0.0.1, with live reload")
    .option("--port <port>", "the port for --serve; 0 takes any free one (default: 3000)")
    .action(async (entries: string[], flags: WatchFlags) => {
      const { terminal } = invocation;
      const settings = settingsFrom(invocation.root, entries, flags);
      const serve = serveFrom(flags);
      const cancelled = once(invocation.cancellation(), "abort");
      let progress: ProgressLine | undefined;
      const clearProgress = (): void => {
        progress?.clear();
        progress = undefined;
      };
      const watcher = await watch(
        {
          ...settings,
          serve,
          onProgress: (state) => (progress ??= new ProgressLine(process.stderr)).show(state),
          onWait: (pid) => sayWaiting(terminal, pid),
          onError(error) {
            clearProgress();
            terminal.notice((style) => [`${style.red("error")}: ${style.plain(error.message)}`]);
          },
        },
        (record) => {
          clearProgress();
          terminal.remark((style) => diagnosticLines(record, style));
          terminal.answer(record, (style) => summaryLines(record, style));
        },
      ).catch((error: unknown) => {
        if (!(error instanceof Error) || !["EADDRINUSE", "EACCES"].includes(errorCode(error) ?? "")) throw error;
        throw "port" in error ? new UsageError(`${error.message}. Choose another port with --port.`) : error;
      });
      terminal.notice((style) => [
        ...(watcher.url === undefined ? [] : [`Serving ${style.cyan(watcher.url)}`]),
        style.dim("Watching for changes. Ctrl-C stops."),
      ]);
      await cancelled;
      await watcher.close();
      clearProgress();
    });
};

function serveFrom({ serve, port }: WatchFlags): { port?: number } | undefined {
  if (port === undefined) return serve && {};
  if (!serve) throw new UsageError("--port goes with --serve.");
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new UsageError(`--port takes a number from 0 to 65535, and "${port}" is none.`);
  }
  return { port: Number(port) };
}
