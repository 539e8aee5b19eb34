import { hash } from "node:crypto";

/** 128 bits of SHA-256, as text that is safe in a file name on any disk. */
export function digest(content: string | Uint8Array): string {
  return hash("sha256", content, "hex").slice(0, 32);
}
