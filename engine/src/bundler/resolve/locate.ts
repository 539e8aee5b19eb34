import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { splitId } from "../../inputs/kind.ts";
import { linkLoop } from "../../inputs/refusals.ts";
import { isRootOrAbove, parentOf, toProjectPath } from "../../system/paths.ts";

export interface Located {
  /** With every link followed. */
  path: string;
  type: "file" | "folder";
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** What a path leads to, by recorded reads of each step on the way. A loop of links is an error. */
export function locate(context: Context, path: string): Located | undefined {
  let links = 0;
  let first: string | undefined;
  const walk = (step: string): Located | undefined => {
    if (isRootOrAbove(step)) return { path: step, type: "folder" };
    const folder = realFolder(posix.dirname(step));
    if (folder === undefined) return undefined;
    const here = context.pathFrom(folder, posix.basename(step));
    const entry = context.entry(here);
    if (entry?.type !== "link") return entry && { path: here, type: entry.type };
    first ??= here;
    if (++links > MOST_LINKS) throw linkLoop(first);
    return walk(entry.target);
  };
  const realFolder = (folder: string): string | undefined => {
    if (isRootOrAbove(folder)) return folder;
    if (links === 0) return context.need(realFolderRequest, folder) ?? undefined;
    // A link may lead back into a folder that is being looked up, and requests must not need each other in a loop.
    const found = walk(folder);
    return found?.type === "folder" ? found.path : undefined;
  };
  return walk(path);
}

export function locateFile(context: Context, path: string): string | undefined {
  const found = locate(context, path);
  return found?.type === "file" ? found.path : undefined;
}

export const realFolderRequest: SyncKind<string | null> = {
  name: "folder",
  role: "settings",
  run(path, context) {
    const found = locate(context, path);
    return found?.type === "folder" ? found.path : null;
  },
};

/** The key is a file's name, a space, and the folder where the search starts. */
export const nearestRequest: SyncKind<string | null> = {
  name: "nearest",
  role: "settings",
  run(key, context) {
    const [name, folder] = splitId(key);
    if (folder !== "." && isRootOrAbove(folder)) return context.above(folder, name) ?? null;
    // An installed package takes no config from the project around it.
    if (posix.basename(folder) === "node_modules") return null;
    const file = posix.join(folder, name);
    return locateFile(context, file) ? file : (nearest(context, name, parentOf(folder)) ?? null);
  },
};

/** The nearest file of this name, which has no space in it, in a folder or above. */
export function nearest(context: Context, name: string, folder: string): string | undefined {
  return context.need(nearestRequest, `${name} ${folder}`) ?? undefined;
}

/** Of files that were found on one way up, the one met first. Within a folder, the first of the list. */
export function nearestOf(context: Context, files: (string | undefined)[]): string | undefined {
  const depthOf = (file: string): number => context.systemPath(posix.dirname(file)).length;
  return files.filter((file) => file !== undefined).sort((a, b) => depthOf(b) - depthOf(a))[0];
}

/** The way from a folder to a path, also where the folder lies above the project. */
export function pathInside(context: Context, folder: string, path: string): string {
  if (folder === ".") return path;
  if (!isRootOrAbove(folder) && path.startsWith(`${folder}/`)) return path.slice(folder.length + 1);
  return toProjectPath(context.systemPath(folder), context.systemPath(path));
}

/** The real folders in which Node would look for a package, nearest first, found one by one. */
export function* installedFolders(context: Context, name: string, from: string): Generator<string> {
  const inside = `node_modules/${name}`;
  let folder = from;
  for (; folder === "." || !isRootOrAbove(folder); folder = parentOf(folder)) {
    const found = posix.basename(folder) === "node_modules" ? undefined : locate(context, posix.join(folder, inside));
    if (found?.type === "folder") yield found.path;
  }
  for (let above; (above = context.above(folder, inside)); folder = parentOf(above.slice(0, -inside.length))) {
    const found = locate(context, above);
    if (found?.type === "folder") yield found.path;
  }
}

/** A bare specifier as a package's name and the path inside it: `.` or `./x`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}
