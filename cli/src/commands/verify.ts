import { verify } from "@culprit/engine";
import { describeSuspect, type Verification, verificationHeadline } from "@culprit/engine/model";
import { addBuildFlags, type BuildFlags, settingsFrom } from "../build-flags.ts";
import { type CommandDefinition, ExitStatus, type Invocation, UsageError } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { limited } from "../terminal/report.ts";
import type { Style } from "../terminal/style.ts";
import { statusOf } from "./build.ts";

export const define: CommandDefinition = (command, invocation) => {
  addBuildFlags(command, "production")
    .description("build with and without the cache, and compare the bytes")
    .action(async (entries: string[], flags: BuildFlags) => {
      if (invocation.command.length > 0) {
        throw new UsageError('verify checks Culprit\'s own build, and takes no command after "--".');
      }
      const settings = settingsFrom(invocation.root, entries, flags);
      report(await verify({ ...settings, signal: invocation.cancellation() }), invocation);
    });
};

function report(verification: Verification, invocation: Invocation): void {
  const { status, record, coldErrors } = verification;
  invocation.terminal.remark((style) => diagnosticLines({ ...record, errors: coldErrors ?? record.errors }, style));
  invocation.terminal.answer(verification, (style) => linesOf(verification, style));
  invocation.status = status === "ok" || status === "failed" ? statusOf(record) : ExitStatus.failed;
}

function linesOf(verification: Verification, style: Style): string[] {
  const { status, suspects, outputs } = verification;
  const differing = outputs.map(({ name, verdict }) => `${name}: ${verdict}`);
  return [
    (status === "ok" ? style.bold : style.red)(verificationHeadline(verification)),
    ...limited(suspects.map(describeSuspect), 20).map((text) => style.plain(`  ${text}`)),
    ...limited(differing, 10, "output").map((text) => style.dim(`  ${text}`)),
    ...(status === "stale" ? [style.plain('  "culprit clean" drops the stale results.')] : []),
  ];
}
