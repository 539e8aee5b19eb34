import { createHash } from "node:crypto";
import type { RequestNode } from "../../graph/request.ts";
import { digest } from "../../system/hash.ts";
import { type App, stepsOf } from "../crawl.ts";

/** All that the link takes from `app`: a hash of where the imports lead, a space, and the results' hashes in XOR. */
export function fingerprintOf({ entries, units }: App): string {
  const shape = createHash("sha256").update(entries.map(({ resolve }) => resolve?.node.hash).join());
  const results: RequestNode[] = [];
  for (const key of [...units.keys()].sort()) {
    const unit = units.get(key);
    if (!unit) continue;
    for (const { node } of stepsOf(unit)) results.push(node);
    shape.update(`\n${key} ${unit.dependencies.map(({ resolve }) => resolve?.node.hash).join()}`);
  }
  return refingerprint(`${shape.digest("hex")} 0`, results);
}

/** Takes out each of the `results` that the fingerprint has in it, and puts in the others. */
export function refingerprint(fingerprint: string, results: RequestNode[]): string {
  const [shape, before] = fingerprint.split(" ");
  let mixed = BigInt(`0x${before}`);
  for (const { id, hash } of results) mixed ^= BigInt(`0x${digest(`${id} ${hash}`)}`);
  return `${shape} ${mixed.toString(16)}`;
}
