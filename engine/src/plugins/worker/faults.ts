import { fileURLToPath, pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { errorCode } from "../../system/files.ts";
import { isInside, isInstalled, joinAsWritten, toProjectPath } from "../../system/paths.ts";
import type { Fault } from "../protocol.ts";
import { OWN_CODE } from "./own-code.ts";

/** Whatever was thrown, as data. */
export function faultOf(thrown: unknown, root: string): Fault {
  const error = (typeof thrown === "object" && thrown !== null ? thrown : {}) as Record<string, unknown>;
  const { message, file, line, column, stack } = error;
  const text = typeof message === "string" ? message : typeof thrown === "string" ? thrown : inspect(thrown);
  const place = {
    ...(typeof file === "string" && { file: toProjectPath(root, file) }),
    ...(Number.isInteger(line) && { line: line as number, column: Number.isInteger(column) ? (column as number) : 1 }),
  };
  return {
    message: text.replaceAll(`${pathToFileURL(root).href}/`, "").replaceAll(joinAsWritten(root, ""), ""),
    code: errorCode(thrown),
    place,
    thrownAt: typeof stack === "string" ? ownFrame(stack, root) : undefined,
    diagnostics: (thrown as { culpritFault?: Fault } | undefined)?.culpritFault?.diagnostics,
  };
}

function ownFrame(stack: string, root: string): Fault["thrownAt"] {
  const frames = stack.matchAll(/^\s+at (?:.*? \(|async )?((?:file:|\/|[A-Za-z]:\\).*):(\d+):(\d+)\)?$/gm);
  for (const [, where = "", line, column] of frames) {
    const absolute = where.startsWith("file:") ? fileURLToPath(where) : where;
    const file = toProjectPath(root, absolute);
    if (!isInside(OWN_CODE, absolute) && !isInstalled(file))
      return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}
