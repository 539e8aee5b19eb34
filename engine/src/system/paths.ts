import nodePath, { type PlatformPath, posix } from "node:path";

/** A path as records and the cache hold it: relative to the project folder, with `/`. The folder itself is `.`. */
export function toProjectPath(root: string, file: string, paths: PlatformPath = nodePath): string {
  return paths.relative(root, paths.resolve(root, file)).replaceAll(paths.sep, "/") || ".";
}

export function toSystemPath(root: string, file: string, paths: PlatformPath = nodePath): string {
  return paths.resolve(root, file);
}

/** Whether a project path is the project folder or one of the folders above it. */
export function isRootOrAbove(folder: string): boolean {
  return /^(\.|\.\.(\/\.\.)*)$/.test(folder);
}

export function parentOf(file: string): string {
  return posix.join(file, "..");
}

export function isInstalled(file: string): boolean {
  return /(^|\/)node_modules\//.test(file);
}

/** The innermost installed package that a path lies in, or is. */
export function installedPackageOf(file: string): { name: string; folder: string } | undefined {
  const [, folder, name] = /^((?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/.@][^/]*))(?:\/|$)/.exec(file) ?? [];
  return folder !== undefined && name !== undefined ? { name, folder } : undefined;
}
