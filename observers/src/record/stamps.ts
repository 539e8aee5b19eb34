import fs from "node:fs";
import type { DetailedRecord } from "@culprit/engine/model";
import { digest, ifThere, isInstalled, toSystemPath } from "@culprit/engine/system";

/** Null for a file that is not there. */
export type Stamp = { mtimeMs: number; ctimeMs: number; hash: string } | null;

/** How the project's own files stood after a build, for a forecast. A record does not say that of every file. */
export type Stamps = Record<string, Stamp>;

export function stampsOf(
  root: string,
  { graph, snapshot }: Pick<DetailedRecord, "graph" | "snapshot">,
  earlier: Stamps = {},
): Stamps {
  const files = new Set([...graph.modules.map(({ path }) => path), ...Object.keys(snapshot.files)]);
  for (const { reads } of graph.requests) for (const read of reads) if ("file" in read) files.add(read.file);
  const own = [...files].filter((file) => !isInstalled(file));
  return Object.fromEntries(own.map((file) => [file, stampOf(root, file, earlier[file])]));
}

export function stampOf(root: string, file: string, earlier?: Stamp): Stamp {
  try {
    const path = toSystemPath(root, file);
    const stat = fs.statSync(path, { throwIfNoEntry: false });
    if (!stat) return null;
    const { mtimeMs, ctimeMs } = stat;
    if (earlier?.mtimeMs === mtimeMs && earlier.ctimeMs === ctimeMs) return earlier;
    return { mtimeMs, ctimeMs, hash: stat.isFile() ? digest(fs.readFileSync(path)) : "folder" };
  } catch {
    // What we may not read, the build could not read either.
    return null;
  }
}

/** The files at or under a place. */
export function listFiles(root: string, place: string): string[] {
  const path = toSystemPath(root, place);
  const stat = ifThere(() => fs.lstatSync(path));
  if (!stat?.isDirectory()) return stat?.isFile() ? [place] : [];
  return fs.readdirSync(path).flatMap((name) => listFiles(root, `${place}/${name}`));
}
