import { spawn, type StdioOptions } from "node:child_process";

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
}

export function runCommand({ root, command, env, stdio = "inherit" }: CommandSettings): Promise<Exit> {
  const [program = "", ...args] = command;
  return new Promise((resolve, reject) => {
    spawn(program, args, { cwd: root, env, stdio })
      .once("error", reject)
      .once("exit", (status, signal) => resolve({ status, signal }));
  });
}
