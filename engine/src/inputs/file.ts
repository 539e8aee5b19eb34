import fs from "node:fs";
import path, { posix } from "node:path";
import { ifThere } from "../system/files.ts";
import { parentOf, toProjectPath } from "../system/paths.ts";
import { spellingOnDisk } from "../system/real-paths.ts";
import { ABSENT } from "./disk.ts";
import { changeBetween, type InputKind } from "./kind.ts";

/** A file's content, or its absence. */
export const fileInput: InputKind = {
  name: "file",
  fingerprint: (file, { disk }) => disk.hash(file),
  source: (file) => file,
  changes: (file, before, after) => [
    {
      kind: "file",
      file,
      change: changeBetween(before, after),
      hashes: { ...(before && { before }), ...(after && { after }) },
    },
  ],
  describe: (file) => ({ kind: "file", file }),
};

export const LINK = "link to ";
/** A case-blind disk finds `Cart.ts` as `cart.ts` too. Followed like a link, both are one module. */
export const SPELLED = "spelled ";

/** What lies at a path: `file`, `folder`, `link to PATH`, `spelled PATH`, or nothing. Its folder must be a real one. */
export const entryInput: InputKind = {
  name: "entry",
  fingerprint(file, { disk }) {
    if (disk.stamp(parentOf(file)) === ABSENT) return ABSENT;
    const systemPath = disk.systemPath(file);
    const stats = ifThere(() => fs.lstatSync(systemPath, { throwIfNoEntry: false }));
    if (!stats) return ABSENT;
    if (!stats.isSymbolicLink()) {
      const spelling = spellingOnDisk(systemPath, stats);
      if (spelling !== undefined) return SPELLED + toProjectPath(disk.root, spelling);
      return stats.isDirectory() ? "folder" : stats.isFile() ? "file" : ABSENT;
    }
    const target = ifThere(() => fs.readlinkSync(systemPath));
    return target ? LINK + toProjectPath(disk.root, path.resolve(path.dirname(systemPath), target)) : ABSENT;
  },
  source: parentOf,
  changes(file, before, after) {
    const change = changeBetween(before, after);
    return [{ kind: "file", file, change, ...(change === "changed" && { before, after }) }];
  },
  describe: (file) => ({ kind: "file", file, presenceOnly: true }),
};

/**
 * The nearest folder that holds a name, from one of the project's parents upwards. The key is where the search
 * starts: `../package.json`. One input for the whole search, so that nothing depends on how deep the project lies.
 */
export const aboveInput: InputKind = {
  name: "above",
  fingerprint(key, { disk }) {
    const [, start = "", name = ""] = /^((?:\.\.\/)+)(.*)$/s.exec(key) ?? [];
    for (let folder = start; disk.systemPath(folder) !== disk.systemPath(folder.slice(3)); folder += "../") {
      if (fs.existsSync(disk.systemPath(folder + name))) return posix.normalize(folder + name);
    }
    return ABSENT;
  },
  changes(_key, before, after) {
    const isNearer = after !== ABSENT && (before === ABSENT || after.length < before.length);
    return [
      isNearer ? { kind: "file", file: after, change: "added" } : { kind: "file", file: before, change: "removed" },
    ];
  },
  describe: (file) => ({ kind: "file", file, presenceOnly: true }),
};
