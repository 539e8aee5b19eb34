import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { splitId } from "../../inputs/kind.ts";
import { isRootOrAbove, parentOf } from "../../system/paths.ts";

export interface Located {
  /** With every link followed. */
  path: string;
  type: "file" | "folder";
}

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** What a path leads to, by recorded reads of each step on the way. */
export function locate(context: Context, path: string, links = 0): Located | undefined {
  if (isRootOrAbove(path)) return { path, type: "folder" };
  const parent = posix.dirname(path);
  const folder = isRootOrAbove(parent) ? parent : context.need(realFolderRequest, parent);
  if (folder === null || links > MOST_LINKS) return undefined;
  const here = context.pathFrom(folder, posix.basename(path));
  const entry = context.entry(here);
  return entry?.type === "link" ? locate(context, entry.target, links + 1) : entry && { path: here, type: entry.type };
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
