// All that depends on how a system spells paths. A system path is absolute, with the system's separator. A project
// path is relative to the project folder, with `/`; on another Windows drive it is absolute, as in `D:/lib/a.ts`.
import path, { posix } from "node:path";

const IS_WINDOWS = path.sep === "\\";

/** With `/` between names, for matching and for globs. Elsewhere than on Windows, a backslash is part of a name. */
export function withSlashes(text: string): string {
  return IS_WINDOWS ? text.replaceAll("\\", "/") : text;
}

/** The project folder itself is `.`. */
export function toProjectPath(root: string, file: string): string {
  return withSlashes(path.relative(root, toSystemPath(root, file))) || ".";
}

export function toSystemPath(root: string, file: string): string {
  // To Windows, a bare `D:` is whichever folder was last entered on that drive.
  return path.resolve(root, isDrive(file) ? `${file}/` : file);
}

/** The project path of what a user or a tool wrote: absolute, or relative to `folder`, which is a project path. */
export function projectPathFrom(root: string, folder: string, written: string): string {
  const joined = isAbsolutePath(written) ? written : posix.join(folder, withSlashes(written));
  return isAbsolutePath(joined) || isOutside(joined) ? toProjectPath(root, joined) : joined.replace(/\/$/, "");
}

/** On any system, so that `C:\lib` in a config is never taken for a package's name. */
export function isAbsolutePath(written: string): boolean {
  return /^(\/|[a-z]:[\\/])/i.test(withSlashes(written));
}

/** Whether a project path leads out of the project. */
export function isOutside(file: string): boolean {
  return /^(\.\.(\/|$)|\/)/.test(file) || isDrive(file.slice(0, 2));
}

/** Whether a project path is the project folder, one of the folders above it, or the top of another drive. */
export function isRootOrAbove(folder: string): boolean {
  return /^(\.|\.\.(\/\.\.)*)$/.test(folder) || isDrive(folder);
}

function isDrive(folder: string): boolean {
  return IS_WINDOWS && /^[a-z]:\/?$/i.test(folder);
}

export function parentOf(file: string): string {
  return posix.join(file, "..");
}

/** Of system paths. On Windows the editor says `c:\app`, Node `C:\app` and Vite `C:/app`. */
function comparable(file: string): string {
  return IS_WINDOWS ? withSlashes(file).toLowerCase() : file;
}

/** Whether a system path lies below a folder. The disk is not asked: see `realPathOf`. */
export function isInside(folder: string, file: string): boolean {
  const [outer, inner] = [comparable(folder), comparable(file)];
  const start = outer.endsWith("/") ? outer : `${outer}/`;
  return inner !== start && inner.startsWith(start);
}

export function isAtOrInside(folder: string, file: string): boolean {
  return comparable(folder) === comparable(file) || isInside(folder, file);
}

/** The names in a path of either kind. */
export function namesInPath(file: string): string[] {
  return withSlashes(file).split("/");
}

/** Unlike `path.join`, it leaves each `..` where it is. */
export function joinAsWritten(...parts: string[]): string {
  return parts.join(path.sep);
}

/** For a path of either kind. */
export function isInstalled(file: string): boolean {
  return /(^|\/)node_modules\//.test(withSlashes(file));
}

/** The innermost installed package that a path of either kind lies in, or is. */
export function installedPackageOf(file: string): { name: string; folder: string } | undefined {
  const [, folder, name] = /^((?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/.@][^/]*))(?:\/|$)/.exec(withSlashes(file)) ?? [];
  return folder !== undefined && name !== undefined ? { name, folder: file.slice(0, folder.length) } : undefined;
}
