import fs from "node:fs";
import { constants } from "node:os";
import path from "node:path";
import type { Command } from "commander";
import type { Terminal } from "./terminal/terminal.ts";

export const ExitStatus = { done: 0, failed: 1, usage: 2 } as const;

/** The command line is wrong. The message says how to put it right. */
export class UsageError extends Error {}

/** Gives a command its description, arguments and action. */
export type CommandDefinition = (command: Command, invocation: Invocation) => void;

/** What every command of one run shares. */
export class Invocation {
  readonly terminal: Terminal;
  /** What follows `--`: the user's own build. */
  readonly command: string[];
  status: number = ExitStatus.done;
  /** The exit status that a shell expects after the signal that cancelled this run. */
  cancelledWith: number | undefined;
  readonly #cwd: () => string | undefined;

  constructor(terminal: Terminal, cwd: () => string | undefined, command: string[]) {
    this.terminal = terminal;
    this.command = command;
    this.#cwd = cwd;
  }

  /** The project folder. */
  get root(): string {
    const root = path.resolve(this.#cwd() ?? ".");
    if (fs.existsSync(root) && fs.statSync(root).isDirectory()) return root;
    throw new UsageError(`--cwd must name a folder, and ${root} is none.`);
  }

  /** Aborts on Ctrl-C. A second one ends the process at once, as no listener is left. */
  cancellation(): AbortSignal {
    const controller = new AbortController();
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.once(signal, () => {
        this.cancelledWith = 128 + constants.signals[signal];
        controller.abort();
      });
    }
    return controller.signal;
  }
}
