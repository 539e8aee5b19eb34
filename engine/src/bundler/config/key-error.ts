import type { Context } from "../../graph/context.ts";
import { listKeys, nearestKey } from "../../keys/ranges.ts";
import type { KeyPath } from "../../model/index.ts";
import { BuildError, diagnosticAtOffset } from "../../system/diagnostics.ts";

/** An error that points at a key of a config file. It reads the whole text, since any edit may move the place. */
export function errorAtKey(context: Context, file: string, path: KeyPath, message: string): BuildError {
  const text = context.text(file) ?? "";
  return new BuildError(
    diagnosticAtOffset(message, file, text, nearestKey(listKeys(file, text), path)?.key.start ?? 0),
  );
}
