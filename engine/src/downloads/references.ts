import { posix } from "node:path";
import { append } from "../model/lists.ts";
import type { Output } from "../model/record.ts";
import { digest } from "../system/hash.ts";

export const CAN_REFER = /\.([cm]?js|css|html?|json|webmanifest|svg|xml|txt)$/;

export interface Scanned {
  codeHash: string;
  refers: Output[];
}

/** Finds other outputs in a text by their hashes alone, since a runtime keeps those apart from the rest of a name. */
export function referenceScanner(
  outputs: Output[],
  hashesOf: (output: Output) => string[],
): (content: Buffer) => Scanned {
  const owners = new Map<string, Output[]>();
  for (const output of outputs) for (const hash of hashesOf(output)) append(owners, hash, output);
  // Longest first, since one may begin another. `(?!)` matches nothing.
  const hashes = [...owners.keys()].sort((a, b) => b.length - a.length).map((hash) => hash.replace(/\W/g, "\\$&"));
  // A runtime may hold the whole of a hash that names have the start of.
  const pattern = new RegExp(`(${hashes.join("|") || "(?!)"})[0-9a-f]*`, "g");

  return (content) => {
    const text = content.toString("latin1");
    const found = new Set<string>();
    const code = text.replace(pattern, (_whole, hash: string) => (found.add(hash), "\0"));
    const refers = [...found].flatMap((hash) => {
      const all = owners.get(hash) ?? [];
      // A hash of the whole build is in every name, and points at none.
      return all.length === 1 ? all : all.filter(({ file }) => text.includes(posix.basename(file)));
    });
    return { codeHash: digest(code), refers: [...new Set(refers)] };
  };
}
