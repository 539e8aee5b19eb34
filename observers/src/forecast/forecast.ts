import fs from "node:fs";
import { History } from "@culprit/engine/history";
import {
  type BuildRecord,
  type Change,
  type DetailedRecord,
  type Forecast,
  forecastChanges,
  isSameSeries,
  RECENT_BUILDS,
  subjectOfKey,
  valueAt,
} from "@culprit/engine/model";
import { installedPackageOf, QuestionError, toSystemPath } from "@culprit/engine/system";
import { keyChanges, readConfigFiles } from "../record/config-files.ts";
import { recall, recallStamps } from "../record/memory.ts";
import { type Stamp, stampOf } from "../record/stamps.ts";

/** What the tool would redo now: the reads of its last record, against what differs on disk. It runs nothing. */
export function forecastObserved(root: string, last: BuildRecord): Forecast {
  const remembered = recall<{ hadCache?: boolean } | null>(root, last);
  const stamps = recallStamps(root, last);
  if (!remembered || !stamps) {
    throw new QuestionError(`Too little is kept of build ${last.id} for a forecast. Build with "culprit run" first.`);
  }
  const { record, places } = remembered;
  const recent: BuildRecord[] = [];
  for (const build of new History(root).newestFirst()) {
    if (isSameSeries(build, record) && recent.push(build) === RECENT_BUILDS) break;
  }
  const hasCache = places.caches.some((place) => fs.existsSync(toSystemPath(root, place)));
  const absence = remembered.state?.hadCache === false ? "empty" : "cleared";
  const changes: Change[] = hasCache
    ? [
        ...Object.entries(stamps).flatMap(([file, stamp]) => changesIn(root, record, file, stamp)),
        ...packageChanges(root, record),
      ]
    : [{ kind: "cache", name: places.caches.length === 0 ? "disabled" : absence }];
  return { ...forecastChanges(record, changes, { recent }), basis: { tool: record.tool, build: record.id } };
}

function changesIn(root: string, record: DetailedRecord, file: string, before: Stamp): Change[] {
  const now = stampOf(root, file, before);
  if (!before || !now) return before === now ? [] : [{ kind: "file", file, change: now ? "added" : "removed" }];
  const edit: Change = { kind: "file", file, change: "changed" };
  if (before.hash === now.hash) {
    const isTouched = before.mtimeMs !== now.mtimeMs && now.hash !== "folder";
    const isModule = (): boolean => record.graph.modules.some(({ path }) => path === file);
    return isTouched && trustsTimes(record) && isModule() ? [{ ...edit, byTimestamp: true }] : [];
  }
  const [old, parsed] = [record.snapshot.files, readConfigFiles(root, [file])].map((files) => valueAt(files, [file]));
  const keys = old === undefined || parsed === undefined ? [] : keyChanges(file, old, parsed);
  if (keys.length === 0) return [edit];
  return keys.map(({ kind: _kind, file: _file, path, ...values }) => ({
    ...values,
    ...subjectOfKey(record.snapshot, file, path),
  }));
}

/** Outside production, webpack compares a module's time and not its content, unless it is told to. */
function trustsTimes({ tool, mode, snapshot }: DetailedRecord): boolean {
  const byHash = valueAt(snapshot.options, ["snapshot", "module", "hash"]) ?? mode === "production";
  return tool === "webpack" && byHash === false;
}

function packageChanges(root: string, { snapshot }: DetailedRecord): Change[] {
  return Object.entries(snapshot.packages).flatMap(([folder, before]): Change[] => {
    const name = installedPackageOf(folder)?.name;
    const manifest = `${folder}/package.json`;
    const after = valueAt(readConfigFiles(root, [manifest]), [manifest, "version"]);
    if (name === undefined || after === before) return [];
    return [{ kind: "package", name, before, ...(after ? { change: "changed", after } : { change: "removed" }) }];
  });
}
