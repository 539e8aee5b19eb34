import * as z from "zod";
import type { RequestNode } from "../../graph/request.ts";
import { digest } from "../../system/hash.ts";

const CHECKSUM_LENGTH = digest("").length;

const hash = z.string().regex(/^[0-9a-f]{32}$/);
const edges = z.array(z.tuple([z.string(), z.string()]));

const compiled = z.looseObject({
  loader: z.string(),
  code: hash,
  map: hash.optional(),
  words: hash.optional(),
  bytes: z.number(),
  imports: z.array(z.looseObject({ specifier: z.string(), kind: z.string(), names: z.array(z.string()).optional() })),
});
const jsonKey = z.strictObject({ code: hash.optional(), bytes: z.number() });

const results = z.array(
  z.strictObject({
    id: z.string(),
    reads: edges.min(1),
    needs: edges,
    hash,
    value: z.union([compiled, jsonKey]),
    warnings: z.array(z.looseObject({ message: z.string() })).optional(),
    blobs: z.array(hash).optional(),
    ms: z.number().nonnegative().optional(),
  }),
);

/** Each version of Culprit has entries of its own, so their shape is free to change. */
export function entryKey(version: string, id: string, source: string): string {
  return `culprit:result:${digest(`${version}\0${id}\0${source}`)}`;
}

/** A blob's name is its checksum. */
export function sharedBlobKey(blob: string): string {
  return `culprit:blob:${blob}`;
}

/** The results of one request for one source text, after a checksum that covers the key too. */
export function packEntry(key: string, nodes: RequestNode[]): Buffer {
  const body = JSON.stringify(nodes);
  return Buffer.from(digest(key + body) + body);
}

/** Undefined for anything but sound results of this request. */
export function unpackEntry(key: string, id: string, entry: Buffer): RequestNode[] | undefined {
  const body = entry.toString("utf8", CHECKSUM_LENGTH);
  if (entry.toString("latin1", 0, CHECKSUM_LENGTH) !== digest(key + body)) return undefined;
  try {
    // Not zod's copy: a result's hash covers the order of its keys.
    const nodes = JSON.parse(body) as RequestNode<Record<string, string | undefined>>[];
    results.parse(nodes);
    const isSound = ({ value = {}, warnings, blobs = [], ...node }: (typeof nodes)[number]): boolean =>
      node.id === id &&
      node.hash === digest(JSON.stringify({ value, warnings })) &&
      [value["code"], value["map"], value["words"]].every((blob) => blob === undefined || blobs.includes(blob));
    return nodes.every(isSound) ? nodes : undefined;
  } catch {
    return undefined;
  }
}
