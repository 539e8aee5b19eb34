import { addBuildFlags, type BuildFlags, settingsFrom } from "../build-flags.ts";
import { type CommandDefinition, ExitStatus } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { forecastLines } from "../terminal/report.ts";

export const define: CommandDefinition = (command, invocation) => {
  addBuildFlags(command, "production")
    .description("say what a build would redo now, and why, without building")
    .action(async (entries: string[], flags: BuildFlags) => {
      const { terminal } = invocation;
      const engine = await import("@culprit/engine");
      const forecast = await engine.forecast(settingsFrom(invocation.root, entries, flags));
      const { errors } = forecast;
      terminal.remark((style) => diagnosticLines({ warnings: [], errors }, style));
      terminal.answer(forecast, (style) => forecastLines(forecast, style));
      if (errors) invocation.status = errors.some(({ inOptions }) => inOptions) ? ExitStatus.usage : ExitStatus.failed;
    });
};
