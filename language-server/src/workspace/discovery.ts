import fs from "node:fs";
import path from "node:path";

/** Deep enough for `products/shop/apps/web`. A project below that is found when its history or a file of it is seen. */
const MAX_DEPTH = 4;
const NEVER_SOURCES = /^(\.|(node_modules|dist|build|out|coverage|target|vendor)$)/;
const PROJECT_MARK = /^(package\.json|culprit\.config\.\w+|\.culprit)$/;

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // A folder that is gone, or closed to us, holds no project of the user's.
    return [];
  }
}

export function isProjectFolder(folder: string): boolean {
  return entriesOf(folder).some(({ name }) => PROJECT_MARK.test(name));
}

/** The folders at or under this one in which a build can run, outer before inner. */
export function findProjectFolders(folder: string, depth = 0): string[] {
  const entries = entriesOf(folder);
  const inner =
    depth === MAX_DEPTH ? [] : entries.filter((entry) => entry.isDirectory() && !NEVER_SOURCES.test(entry.name));
  return [
    ...(entries.some(({ name }) => PROJECT_MARK.test(name)) ? [folder] : []),
    ...inner.flatMap(({ name }) => findProjectFolders(path.join(folder, name), depth + 1)),
  ];
}
