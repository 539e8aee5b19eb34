import { QuestionError } from "@culprit/engine/system";
import { Command, CommanderError } from "commander";
import { type CommandDefinition, ExitStatus, Invocation, UsageError } from "./invocation.ts";
import { Terminal } from "./terminal/terminal.ts";

/** Each is loaded only when it is run, or listed in the help. */
const COMMANDS = new Map<string, () => Promise<{ define: CommandDefinition }>>([
  ["build", () => import("./commands/build.ts")],
  ["watch", () => import("./commands/watch.ts")],
  ["run", () => import("./commands/run.ts")],
  ["why", () => import("./commands/why.ts")],
  ["forecast", () => import("./commands/forecast.ts")],
  ["history", () => import("./commands/history.ts")],
  ["compare", () => import("./commands/compare.ts")],
  ["export", () => import("./commands/export.ts")],
  ["verify", () => import("./commands/verify.ts")],
  ["invalidate", () => import("./commands/invalidate.ts")],
  ["clean", () => import("./commands/clean.ts")],
]);

/** Runs one command line, and gives its exit status. */
export async function runProgram(args: string[]): Promise<number> {
  // Read ahead of the parser, whose own complaints must be JSON too.
  const ours = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const terminal = new Terminal(ours.includes("--json"));
  let help = "";
  const program = new Command("culprit")
    .description("Builds your app, and says why each part was rebuilt.")
    .option("--cwd <dir>", "the project folder (default: the current one)")
    .option("--json", "print one JSON document on stdout, and nothing else there")
    .option("-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print a command's help")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (text) => (help += text), writeErr: (text) => (help += text), outputError: () => {} })
    .exitOverride();
  const invocation = new Invocation(terminal, () => program.opts<{ cwd?: string }>().cwd, args.slice(ours.length + 1));

  try {
    if (ours.includes("--version") || ours.includes("-V")) {
      const version = (await import("@culprit/engine")).culpritVersion();
      terminal.answer({ version }, () => [version]);
      return ExitStatus.done;
    }
    const named = ours.find((arg, index) => !arg.startsWith("-") && ours[index - 1] !== "--cwd") ?? "";
    for (const [name, load] of COMMANDS) {
      if (name === named || !COMMANDS.has(named)) (await load()).define(program.command(name), invocation);
    }
    await program.parseAsync(args, { from: "user" });
    return invocation.status;
  } catch (error) {
    if (!(error instanceof CommanderError)) return reportFailure(error, invocation);
    if (error.exitCode === 0) terminal.answer({ help }, () => [help.trimEnd()]);
    else if (error.code === "commander.help") terminal.fail("Name a command.", help.trimEnd());
    else terminal.fail(error.message.replace(/^error: /, "").replace("\n(", " ("), 'See "culprit --help".');
    return error.exitCode === 0 ? ExitStatus.done : ExitStatus.usage;
  }
}

function reportFailure(error: unknown, { terminal, cancelledWith }: Invocation): number {
  if (cancelledWith !== undefined) {
    terminal.fail("Cancelled.");
    return cancelledWith;
  }
  if (error instanceof UsageError || error instanceof QuestionError) {
    terminal.fail(error.message);
    return ExitStatus.usage;
  }
  if (!(error instanceof Error)) terminal.fail(String(error));
  // A refusal by the system, such as a full disk, names its file. Anything else is our bug, and needs its stack.
  else terminal.fail(error.message, "syscall" in error ? undefined : error.stack);
  return ExitStatus.failed;
}
