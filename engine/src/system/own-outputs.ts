import fs from "node:fs";
import path, { posix } from "node:path";
import { ifThere, STATE_FOLDER } from "./files.ts";
import { digest } from "./hash.ts";

/** Where the files that we wrote into an output folder are listed. */
export function outputListFile(root: string, outDir: string): string {
  return path.join(root, STATE_FOLDER, "outputs", `${digest(outDir)}.json`);
}

/** Tells whether a build wrote the file at a project path, into whichever output folder. */
export function ownOutputs(root: string): (file: string) => boolean {
  const lists = new Map<string, Set<string>>();
  const writtenInto = (folder: string): Set<string> => {
    const list = lists.get(folder) ?? readList(outputListFile(root, folder), folder);
    lists.set(folder, list);
    return list;
  };
  return (file) => {
    for (let folder = posix.dirname(file); ; folder = posix.dirname(folder)) {
      if (writtenInto(folder).has(file)) return true;
      if (folder === posix.dirname(folder)) return false;
    }
  };
}

function readList(listFile: string, outDir: string): Set<string> {
  const text = fs.existsSync(listFile) ? ifThere(() => fs.readFileSync(listFile, "utf8")) : undefined;
  try {
    return new Set((JSON.parse(text ?? "[]") as { path: string }[]).map((file) => posix.join(outDir, file.path)));
  } catch {
    return new Set();
  }
}
