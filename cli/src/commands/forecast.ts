import { History } from "@culprit/engine/history";
import type { BuildRecord, Forecast } from "@culprit/engine/model";
import { addBuildFlags, type BuildFlags, givenBuildFlags, settingsFrom } from "../build-flags.ts";
import { type CommandDefinition, ExitStatus } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { forecastLines } from "../terminal/report.ts";

export const define: CommandDefinition = (command, invocation) => {
  addBuildFlags(command, "production")
    .description("say what a build would redo now, and why, without building")
    .action(async (entries: string[], flags: BuildFlags) => {
      const { terminal, root } = invocation;
      const given = givenBuildFlags(command);
      const isForEngine = entries.length > 0 || given.some((name) => name !== "mode");
      const last = isForEngine ? undefined : lastBuild(root, given.includes("mode") ? flags.mode : undefined);
      const forecast: Forecast =
        last && last.tool !== "culprit"
          ? (await import("@culprit/observers/forecast")).forecastObserved(root, last)
          : await (await import("@culprit/engine")).forecast(settingsFrom(root, entries, flags));
      const { errors } = forecast;
      terminal.remark((style) => diagnosticLines({ warnings: [], errors }, style));
      terminal.answer(forecast, (style) => forecastLines(forecast, style));
      if (errors) invocation.status = errors.some(({ inOptions }) => inOptions) ? ExitStatus.usage : ExitStatus.failed;
    });
};

function lastBuild(root: string, mode: string | undefined): BuildRecord | undefined {
  for (const record of new History(root).newestFirst()) if (mode === undefined || record.mode === mode) return record;
  return undefined;
}
