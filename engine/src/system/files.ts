import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const NOT_THERE = new Set(["ENOENT", "ENOTDIR", "EISDIR", "ELOOP", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"]);

/** Runs a file operation, and gives undefined where the path leads to nothing. */
export function ifThere<Value>(operation: () => Value): Value | undefined {
  try {
    return operation();
  } catch (error) {
    if (NOT_THERE.has(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

export function temporaryNameFor(file: string): string {
  return path.join(path.dirname(file), `.${randomBytes(6).toString("hex")}.tmp`);
}

/**
 * Nobody ever sees the file half written, even if this process is killed.
 * With a `temporaryName`, what a kill leaves beside the file has a name that the next build can know.
 */
export function writeAtomically(file: string, content: string | Uint8Array, temporaryName?: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = temporaryName === undefined ? temporaryNameFor(file) : path.join(path.dirname(file), temporaryName);
  try {
    fs.writeFileSync(temporary, content);
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("utf8");
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}

export const STATE_FOLDER = ".culprit";
/** Where a file goes that had to make way, and may be the user's only copy. */
export const DISPLACED_FOLDER = `${STATE_FOLDER}/displaced`;

/** The project's `.culprit` folder, created if need be. It ignores itself in git. */
export function ensureStateFolder(root: string): string {
  const folder = path.join(root, STATE_FOLDER);
  const ignore = path.join(folder, ".gitignore");
  if (!fs.existsSync(ignore)) writeAtomically(ignore, "*\n");
  return folder;
}
