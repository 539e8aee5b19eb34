import type { Diagnostic } from "../model/record.ts";
import { writeFaultIn } from "../store/write-fault.ts";
import { errorCode, errorMessage } from "../system/files.ts";
import { digest } from "../system/hash.ts";
import { toProjectPath } from "../system/paths.ts";
import { cacheFolder, type Session } from "./session.ts";

/** The one line that a build says of its cache. `failure` is the error that kept it from being saved. */
export function cacheWarnings(damage: string | undefined, failure: unknown): Diagnostic[] {
  const damaged = `The cache was damaged (${damage})`;
  if (failure === undefined) return damage ? [{ message: `${damaged}, so everything was built again.` }] : [];
  const { fault = errorMessage(failure), fix = "" } = writeFaultIn(failure) ?? fileInTheWay(failure) ?? {};
  const subject = damage ? `${damaged} and a new one` : "The cache";
  return [
    { message: `${subject} could not be saved (${fault}), so the next build will repeat this one. ${fix}`.trimEnd() },
  ];
}

function fileInTheWay(failure: unknown): { fault: string; fix: string } | undefined {
  if (!["EEXIST", "ENOTDIR"].includes(errorCode(failure) ?? "")) return undefined;
  return {
    fault: "a file is in the way of its folder",
    fix: "Move the file, or name another folder with --cache-dir.",
  };
}

export function evictionWarning(failure: unknown): Diagnostic {
  const fault = writeFaultIn(failure)?.fault ?? errorMessage(failure);
  return {
    message: `The cache is over cache.maxSize and could not be made smaller (${fault}). "culprit clean" drops it.`,
  };
}

/** Tells one cache folder from another, with no path of the machine. */
export function cacheMark({ root, settings }: Session): string {
  return digest(toProjectPath(root, cacheFolder(settings)));
}

/** Runs `step`, and gives what it throws. */
export function thrownBy(step: () => void): unknown {
  try {
    step();
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Puts the disk's refusal of a build's own files in the user's words. It keeps its `code`. */
export function explainWriteFault(error: unknown, folder: string): unknown {
  const refusal = writeFaultIn(error);
  if (!refusal || !(error instanceof Error)) return error;
  const { path, syscall } = error as NodeJS.ErrnoException;
  // A failed write to an open file has no path. Any other may be a source that we may not read.
  if (path === undefined ? syscall !== "write" : !path.startsWith(folder)) return error;
  error.message = `The build could not be recorded in ${folder} (${refusal.fault}). ${refusal.fix}`;
  return error;
}
