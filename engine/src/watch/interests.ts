import path from "node:path";
import { aboveInput } from "../inputs/file.ts";
import { picomatch } from "../inputs/glob.ts";
import { describeInput, sourceOf } from "../inputs/inputs.ts";
import { splitId } from "../inputs/kind.ts";
import { LOCK_FOLDER } from "../store/cache-file.ts";
import { isInside, toSystemPath } from "../system/paths.ts";
import { realPathOf } from "../system/real-paths.ts";
import type { Basis } from "./basis.ts";

const MOST_BUSY = 16;

/** Where something could happen that changes a build. Paths are absolute, and need not exist. */
export interface Interests {
  /** With each path come all the folders above it, since moving one of those moves it. */
  paths: Set<string>;
  /** Folders in which any name counts, and whether that goes for the folders inside them too. */
  folders: Map<string, { isDeep: boolean }>;
  /** Folders of sources that were just edited. A watch of their own tells at once what a tree's may hold back for 50 ms. */
  busy?: string[];
}

/** Where `last` is of a build that read the same things, it is added to, and only the touched paths are looked at. */
export function interestsOf(basis: Basis, last?: { basis: Basis; interests: Interests }): Interests {
  const { root, table, paths, cacheFile, obstacles } = basis;
  const volatileIds = ({ table: { volatile } }: Basis): string => volatile.map(([id]) => id).join("\n");
  const isSame =
    last?.basis.paths.packed.rows === paths.packed.rows &&
    last.basis.paths.packed.reads === paths.packed.reads &&
    volatileIds(last.basis) === volatileIds(basis);
  const interests: Interests = isSame ? last.interests : { paths: new Set(), folders: new Map() };
  // A link may lead elsewhere now, and to the same content.
  const files = isSame
    ? paths.packed.newer.flatMap(([file, { stamp }]) => (last.basis.paths.get(file)?.stamp === stamp ? [] : [file]))
    : paths.all;
  const add = (file: string): void => {
    for (let at = toSystemPath(root, file); !interests.paths.has(at); at = path.dirname(at)) interests.paths.add(at);
  };
  const addWithTarget = (file: string): string[] => {
    const both = [toSystemPath(root, file), realPathOf(toSystemPath(root, file))];
    both.forEach(add);
    return both;
  };
  for (const file of [".", ...files, ...obstacles.keys()]) addWithTarget(file);
  const edited = paths.packed.newer.filter(([file]) => paths.isOwnSource(file)).slice(-MOST_BUSY);
  interests.busy = edited.map(([file]) => path.dirname(toSystemPath(root, file)));
  if (cacheFile !== undefined) add(cacheFile);

  for (const [id] of [...files.flatMap((file) => basis.readsOf(file)), ...table.volatile]) {
    const read = describeInput(id);
    if (splitId(id)[0] === aboveInput.name) {
      const name = splitId(id)[1].replace(/^(\.\.\/)+/, "");
      for (let folder = root; folder !== path.dirname(folder);) add(path.join((folder = path.dirname(folder)), name));
    } else if (read.kind === "glob") {
      // A listing names its folder, in which `[` and `*` are plain characters.
      const listed = sourceOf(id);
      const { base, glob } = listed === undefined ? picomatch().scan(read.pattern) : { base: "", glob: "*" };
      for (const folder of addWithTarget(listed ?? base.replace(/\\(.)/g, "$1"))) {
        const isDeep = /\*\*|\//.test(glob) || interests.folders.get(folder)?.isDeep === true;
        if (glob !== "") interests.folders.set(folder, { isDeep });
      }
    } else if ("file" in read) add(read.file);
  }
  return interests;
}

export function concerns({ paths, folders }: Interests, file: string): boolean {
  // A look at the cache takes its lock, which must not lead to another look.
  if (file.includes(LOCK_FOLDER)) return false;
  if (paths.has(file) || folders.has(path.dirname(file))) return true;
  return [...folders].some(([folder, { isDeep }]) => isDeep && isInside(folder, file));
}
