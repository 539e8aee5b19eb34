import type { Difference } from "../bundler/notes.ts";
import type { FileSystemInfo, Snapshot, SnapshotField } from "./types.ts";

type Describe = (path: string, before: unknown) => Difference;

const DIFFERENCES: Record<SnapshotField, Describe> = {
  fileTimestamps: (path) => ({ kind: "file", path, by: "timestamp" }),
  fileHashes: (path) => ({ kind: "file", path, by: "content" }),
  fileTshs: (path) => ({ kind: "file", path, by: "content" }),
  contextTimestamps: (path) => ({ kind: "folder", path, by: "timestamp" }),
  contextHashes: (path) => ({ kind: "folder", path, by: "content" }),
  contextTshs: (path) => ({ kind: "folder", path, by: "content" }),
  missingExistence: (path, existed) => (existed ? { kind: "file", path, by: "content" } : { kind: "appeared", path }),
  managedItemInfo: (path, info) => ({ kind: "package", path, before: /.@([^@]+)$/.exec(String(info))?.[1] }),
};
const FIELDS = Object.keys(DIFFERENCES) as SnapshotField[];

/** webpack only says whether a snapshot holds. Given one entry at a time, its own check says which do not. */
export function snapshotJudge(files: FileSystemInfo): (snapshot: Snapshot) => Promise<Difference[]> {
  const check = files.checkSnapshotValid.bind(files);
  const holds = (snapshot: Snapshot): Promise<boolean> =>
    new Promise((resolve) => check(snapshot, (error, isValid) => resolve(!error && isValid === true)));
  const judgeEntry = async (whole: Snapshot, field: SnapshotField, entry: [string, unknown]): Promise<Difference[]> => {
    const part = new (whole.constructor as new () => Snapshot)();
    if (whole.startTime !== undefined) part.setStartTime(whole.startTime);
    part[`set${field.charAt(0).toUpperCase()}${field.slice(1)}` as `set${Capitalize<SnapshotField>}`](new Map([entry]));
    return (await holds(part)) ? [] : [DIFFERENCES[field](...entry)];
  };
  // Modules share child snapshots.
  const judged = new WeakMap<Snapshot, Promise<Difference[]>>();
  const judgeParts = async (snapshot: Snapshot): Promise<Difference[]> => {
    if (await holds(snapshot)) return [];
    const entries = FIELDS.flatMap((field) =>
      Array.from(snapshot[field] ?? [], (entry) => judgeEntry(snapshot, field, entry)),
    );
    return (await Promise.all([...Array.from(snapshot.children ?? [], judge), ...entries])).flat();
  };
  const judge = (snapshot: Snapshot): Promise<Difference[]> => {
    const found = judged.get(snapshot) ?? judgeParts(snapshot);
    judged.set(snapshot, found);
    return found;
  };
  return judge;
}

export const OWN_FILES = ["fileTimestamps", "fileHashes", "fileTshs"] as const;
export const OWN_FOLDERS = ["contextTimestamps", "contextHashes", "contextTshs"] as const;

/** The paths in these fields of a snapshot and of its children. */
export function pathsIn(
  snapshot: Snapshot,
  fields: readonly (SnapshotField | "managedFiles")[],
  paths: string[] = [],
): string[] {
  for (const field of fields) for (const path of snapshot[field]?.keys() ?? []) paths.push(path);
  for (const child of snapshot.children ?? []) pathsIn(child, fields, paths);
  return paths;
}
