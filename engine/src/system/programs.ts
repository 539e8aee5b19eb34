// All that depends on how a system finds and starts programs.
import type { ChildProcess, SpawnOptions } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import spawn from "cross-spawn";

export { signalGroup, stopGroup } from "./process-group.ts";

const IS_WINDOWS = process.platform === "win32";

export const NODE_PROGRAM = IS_WINDOWS ? "node.exe" : "node";

/** A Windows console tells every process of a Ctrl-C itself, and there a signal that is passed on is a kill. */
export const CAN_PASS_SIGNALS = !IS_WINDOWS;

/**
 * The program gets its arguments as they are, also where it is a batch file such as `npm.cmd`, which takes a shell.
 * With `inOwnGroup`, `stopGroup` can end it and all that it starts.
 */
export function startProgram(
  program: string,
  args: string[],
  { inOwnGroup = false, ...options }: SpawnOptions & { inOwnGroup?: boolean },
): ChildProcess {
  // On Windows, a detached process opens a console of its own.
  return spawn(program, args, { ...options, detached: inOwnGroup && !IS_WINDOWS, windowsHide: inOwnGroup });
}

/** Windows mostly has `Path`, and a copy of its environment no longer answers to `PATH`. */
function variableName(env: NodeJS.ProcessEnv, name: string): string {
  return (IS_WINDOWS ? Object.keys(env).findLast((key) => key.toUpperCase() === name) : undefined) ?? name;
}

export function foldersOnPath(env: NodeJS.ProcessEnv): string[] {
  const folders = (env[variableName(env, "PATH")] ?? "").split(path.delimiter);
  return IS_WINDOWS ? folders.map((folder) => folder.replace(/^"(.*)"$/, "$1")) : folders;
}

export function withFirstOnPath(folder: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const name = variableName(env, "PATH");
  return { ...env, [name]: [folder, env[name]].filter(Boolean).join(path.delimiter) };
}

export function isOnPath(name: string, env: NodeJS.ProcessEnv): boolean {
  const endings = IS_WINDOWS ? (env[variableName(env, "PATHEXT")] ?? ".COM;.EXE;.BAT;.CMD").split(";") : [];
  // Beside `npm.cmd` lies a shell script `npm`, which Windows cannot run.
  const names = [...(IS_WINDOWS && !name.includes(".") ? [] : [name]), ...endings.map((ending) => name + ending)];
  return foldersOnPath(env).some((folder) => names.some((each) => fs.existsSync(path.join(folder, each))));
}
