import type { Context } from "../../graph/context.ts";
import type { Compiled } from "../transform/compiled.ts";
import type { Linked } from "./link.ts";

/**
 * Exactly what a whole link would give, where only the `edited` units' results changed and their imports did not.
 * Undefined where it takes a whole link. `context` gets only the reads and blobs that are new: those of the link that
 * made `before` still stand, and so do its warnings.
 */
export function relink(
  _context: Context,
  _before: Linked,
  _edited: ReadonlyMap<string, Compiled>,
): Promise<Linked | undefined> {
  return Promise.resolve(undefined);
}
