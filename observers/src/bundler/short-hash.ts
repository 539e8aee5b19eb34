import { createHash } from "node:crypto";

/** The probes' hash of a module's result, an output or a function. Records hold it, so it must stay as it is. */
export function shortHash(content: string | Uint8Array): string {
  return createHash("sha1").update(content).digest("hex").slice(0, 16);
}
