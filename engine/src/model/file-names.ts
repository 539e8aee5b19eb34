// What a project path tells by its spelling alone.

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A path as people say it: what lies in a package starts at the package's name. */
export function shortPath(path: string): string {
  return path.replace(/^.*node_modules\/(?=.)/, "");
}

export function isDotenv(path: string): boolean {
  return /(^|\/)\.env(\.[^/]*)?$/.test(path);
}
