import { describeSuspects, remediesFor, type Verification, verificationHeadline } from "@culprit/engine/model";
import { addBuildFlags, type BuildFlags, givenBuildFlags, settingsFrom } from "../build-flags.ts";
import { type CommandDefinition, ExitStatus, type Invocation, UsageError } from "../invocation.ts";
import { diagnosticLines } from "../terminal/diagnostics.ts";
import { limited } from "../terminal/report.ts";
import { printableLines, type Style } from "../terminal/style.ts";
import { statusOf } from "./build.ts";

export const define: CommandDefinition = (command, invocation) => {
  addBuildFlags(command, "production")
    .description("build with and without the cache, and compare the bytes")
    .usage("[options] [entry... | -- <command...>]")
    .action(async (entries: string[], flags: BuildFlags) => {
      if (invocation.command.length > 0) {
        if (entries.length > invocation.command.length || givenBuildFlags(command).length > 0) {
          throw new UsageError('Entries and flags are for Culprit\'s own build. Give yours its flags after "--".');
        }
        return verifyCommand(invocation);
      }
      const { verify } = await import("@culprit/engine");
      const settings = settingsFrom(invocation.root, entries, flags);
      report(await verify({ ...settings, signal: invocation.cancellation() }), invocation);
    });
};

async function verifyCommand(invocation: Invocation): Promise<void> {
  const { root, command, terminal } = invocation;
  const signal = invocation.cancellation();
  const observers = await import("@culprit/observers/verify");
  const verification = await observers.verifyCommand({
    root,
    command,
    signal,
    stdio: ["ignore", process.stderr, "inherit"],
    onRound: (round) => terminal.remark((style) => [style.bold(`Building ${round}`)]),
    onRemark: (text) => terminal.notice((style) => [style.plain(text)]),
  });
  terminal.answer(verification, (style) => linesOf(verification, style));
  invocation.status = verification.status === "ok" ? ExitStatus.done : ExitStatus.failed;
}

function report(verification: Verification, invocation: Invocation): void {
  const { status, record, coldErrors } = verification;
  invocation.terminal.remark((style) => diagnosticLines({ ...record, errors: coldErrors ?? record.errors }, style));
  invocation.terminal.answer(verification, (style) => linesOf(verification, style));
  invocation.status = status === "ok" || status === "failed" ? statusOf(record) : ExitStatus.failed;
}

function linesOf(verification: Verification, style: Style): string[] {
  const { status, outputs } = verification;
  const differing = outputs.map(({ name, verdict }) => `${name}: ${verdict}`);
  return [
    (status === "ok" ? style.bold : style.red)(verificationHeadline(verification)),
    ...limited(describeSuspects(verification), 20).map((text) => style.plain(`  ${text}`)),
    ...limited(differing, 10, "output").map((text) => style.dim(`  ${text}`)),
    ...(status === "stale" ? remediesFor(verification) : []).flatMap(printableLines).map((text) => `  ${text}`),
  ];
}
