import { constants } from "node:os";
import { errorCode } from "../system/files.ts";

const FULL = { fault: "the disk is full", fix: "Free some space." };
const FORBIDDEN = { fault: "it is read-only", fix: "Allow writing there." };

const FAULTS = new Map([
  ["ENOSPC", FULL],
  ["EDQUOT", { ...FULL, fault: "the disk quota is used up" }],
  ["EFBIG", { fault: "a file has reached the system's size limit", fix: "Raise the limit." }],
  ["EROFS", FORBIDDEN],
  ["EACCES", FORBIDDEN],
  ["EPERM", FORBIDDEN],
]);

/** Why the disk refused a write, in the user's words. Undefined for any other error. */
export function writeFaultIn(error: unknown): { fault: string; fix: string } | undefined {
  // lmdb gives the system's number, where Node gives its name.
  const number = error instanceof Error && "code" in error ? error.code : undefined;
  const name = errorCode(error) ?? Object.entries(constants.errno).find(([, each]) => each === number)?.[0];
  return FAULTS.get(name ?? "");
}
