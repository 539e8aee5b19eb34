import type { ChildProcess, StdioOptions } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { isOnPath, signalGroup, startProgram, stopGroup } from "@culprit/engine/programs";
import { errorCode, QuestionError } from "@culprit/engine/system";
import { npmRunPathEnv } from "npm-run-path";
import { passSignals } from "./signals.ts";

export interface Exit {
  /** Null where a signal ended it. */
  status: number | null;
  signal: NodeJS.Signals | null;
}

export interface CommandSettings {
  root: string;
  /** The program and its arguments. No shell reads them. */
  command: string[];
  env?: NodeJS.ProcessEnv;
  /** By default the command shares this process's. */
  stdio?: StdioOptions;
  /** Stops the command and all that it started. Without one, the command gets the signals that this process gets. */
  signal?: AbortSignal;
}

export async function runCommand(settings: CommandSettings): Promise<Exit> {
  const { root, command, env = process.env, stdio = "inherit", signal: cancellation } = settings;
  const [program = "", ...args] = command;
  if (program === "") throw new QuestionError("The command's first word is empty. Name a program.");
  cancellation?.throwIfAborted();
  // Begun first: the command may be running, and signalled, before this process gets its next turn.
  const stopPassing = cancellation ? undefined : passSignals((signal) => child.kill(signal));
  const isFound = program !== path.basename(program) || isOnPath(program, env);
  const child: ChildProcess = startProgram(program, args, {
    cwd: root,
    // The environment stays the user's, unless only an installed package has the program.
    env: isFound ? env : npmRunPathEnv({ cwd: root, env, addExecPath: false }),
    stdio,
    inOwnGroup: cancellation !== undefined,
  });
  const stopListening = cancellation && stopOnAbort(child, cancellation);
  try {
    const [status, signal] = (await once(child, "exit")) as [Exit["status"], Exit["signal"]];
    return { status, signal };
  } catch (error) {
    throw refusalOf(program, error);
  } finally {
    stopPassing?.();
    await stopListening?.();
  }
}

function stopOnAbort({ pid }: ChildProcess, cancellation: AbortSignal): () => Promise<void> {
  if (pid === undefined) return () => Promise.resolve();
  let stopping: Promise<void> | undefined;
  const stop = (): void => void (stopping = stopGroup(pid));
  const kill = (): void => void signalGroup(pid, "SIGKILL");
  cancellation.addEventListener("abort", stop);
  process.once("exit", kill);
  return async () => {
    cancellation.removeEventListener("abort", stop);
    await stopping;
    process.off("exit", kill);
  };
}

function refusalOf(program: string, error: unknown): unknown {
  const code = errorCode(error);
  if (code === "EACCES") return new QuestionError(`"${program}" is not a program that you may run.`);
  if (code !== "ENOENT") return error;
  const advice = /\s/.test(program) ? "Give the command's words without quotes around them." : "Is it installed?";
  const where = program === path.basename(program) ? " on PATH or in node_modules/.bin" : "";
  return new QuestionError(`There is no program "${program}"${where}. ${advice}`);
}
