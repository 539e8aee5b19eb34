import fs from "node:fs";
import path, { posix } from "node:path";
import { ifThere, STATE_FOLDER } from "./files.ts";
import { digest } from "./hash.ts";
import { namesInPath, toProjectPath, toSystemPath } from "./paths.ts";
import { realPathOf } from "./real-paths.ts";

/** How every name that we give in a cache folder begins. */
const OF_CACHE = /(^|\/)culprit\.mdb/;

/** A line of an output folder's list. The lists lie outside the cache, so that they outlive `culprit clean`. */
export interface Listed {
  /** Inside the output folder. */
  path: string;
  /** A hash. */
  content: string;
  stamp?: string;
  /** The file was there before us, with the right content. It serves as an output, and stays the user's. */
  isForeign?: true;
  /** This content was about to be written, by way of a temporary file of this name beside it. */
  claimedVia?: string;
}

/** By the folder's real path: a link that now leads elsewhere leads to files that we never wrote. */
export function outputListFile(root: string, realFolder: string): string {
  return path.join(root, STATE_FOLDER, "outputs", `${digest(toProjectPath(root, realFolder))}.list`);
}

export function outputListText(lines: Listed[]): string {
  const json = JSON.stringify(lines);
  return `${digest(json)}\n${json}`;
}

/** Undefined if the list is damaged. */
export function readOutputList<Line extends Listed>(listFile: string): Line[] | undefined {
  const text = fs.existsSync(listFile) ? ifThere(() => fs.readFileSync(listFile, "utf8")) : undefined;
  if (text === undefined) return [];
  const [checksum, json = ""] = text.split("\n", 2);
  return checksum === digest(json) ? (JSON.parse(json) as Line[]).filter(staysInside) : undefined;
}

export function staysInside({ path: file, claimedVia = "" }: Listed): boolean {
  return !namesInPath(`${file}/${claimedVia}`).includes("..");
}

export function temporaryPathOf({ path: file, claimedVia }: Listed): string | undefined {
  return claimedVia === undefined ? undefined : posix.join(posix.dirname(file), claimedVia);
}

/** Tells whether a build wrote the file at a project path: into whichever output folder, or as its cache. */
export function ownOutputs(root: string): (file: string) => boolean {
  const writtenInto = remembering((folder) => {
    const ours = (readOutputList(outputListFile(root, folder)) ?? []).filter((line) => !line.isForeign);
    const paths = ours.flatMap((line) => [line.path, temporaryPathOf(line) ?? line.path]);
    return new Set(paths.map((file) => path.join(folder, file)));
  });
  const realFolder = remembering((folder) => realPathOf(toSystemPath(root, folder)));
  return (file) => {
    if (OF_CACHE.test(file)) return true;
    const real = path.join(realFolder(posix.dirname(file)), posix.basename(file));
    for (let folder = path.dirname(real); ; folder = path.dirname(folder)) {
      if (writtenInto(folder).has(real)) return true;
      if (folder === path.dirname(folder)) return false;
    }
  };
}

function remembering<Value>(find: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    const value = known.get(key) ?? find(key);
    known.set(key, value);
    return value;
  };
}
