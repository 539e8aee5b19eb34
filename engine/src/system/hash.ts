import { hash } from "node:crypto";
import type { ContentHashes } from "../model/graph.ts";

/** 128 bits of SHA-256, as text that is safe in a file name on any disk. */
export function digest(content: string | Uint8Array): string {
  return hash("sha256", content, "hex").slice(0, 32);
}

/** For a text with CRLF line endings: the hash that it would have with LF. Undefined for any other content. */
export function lfDigest(content: Buffer, hashOf: (content: Buffer) => string = digest): string | undefined {
  if (!content.includes("\r\n") || content.includes(0)) return undefined;
  return hashOf(Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
}

export function contentHashes(content: Buffer): ContentHashes {
  const lfHash = lfDigest(content);
  return { hash: digest(content), ...(lfHash && { lfHash }) };
}
