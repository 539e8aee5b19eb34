import { formatValue } from "../../format.ts";
import type { DetailedRecord, Read, Rerun } from "../../graph.ts";
import { isBranch, pathsOverlap, valueAt, type Json } from "../../json.ts";
import type { Change } from "../../record.ts";
import { describeChange, describeSubject, formatBeforeAndAfter, valuesDescribed } from "../../wording.ts";
import type { CauseMark } from "../causes.ts";
import type { PanelTarget } from "../queries.ts";
import type { Scene } from "../scene.ts";
import type { Some } from "../some.ts";
import { opensOf } from "../targets.ts";

export interface ReadItem {
  label: string;
  /** Its value in this build where that is recorded, or how much of it was read. */
  note: string;
}

export interface Difference {
  label: string;
  /** In words; `values` has the same as two values, where there are two. */
  change: string;
  values?: { before: string; after: string };
  mark?: CauseMark;
  opens?: PanelTarget;
}

const VALUE_LENGTH = 40;

function labelOf(read: Read): string {
  return read.kind === "glob" ? `files matching ${read.pattern}` : describeSubject(read);
}

export function readItem(record: DetailedRecord, read: Read): ReadItem {
  return { label: labelOf(read), note: noteOn(record, read) };
}

function noteOn({ snapshot, tool }: DetailedRecord, read: Read): string {
  if (read.kind === "file") return read.presenceOnly ? "whether it exists" : "its content";
  if (read.kind === "tool") return text(valueAt(snapshot.tools, [read.name]));
  if (read.kind === "env") {
    const value = valueAt(snapshot.env, [read.name]);
    return value === undefined ? "" : formatValue(value ?? undefined, VALUE_LENGTH);
  }
  if (read.kind !== "key" && read.kind !== "option") return "";
  const root = read.kind === "key" ? valueAt(snapshot.files, [read.file]) : snapshot.options;
  const value = valueAt(root, read.path);
  // An observed tool's snapshot may leave out what was set.
  if (root === undefined || (value === undefined && tool !== "culprit")) return "";
  if (read.depth !== "value" && isBranch(value)) {
    return read.depth === "names" ? "the names of its keys" : "whether it is set";
  }
  if (value === undefined) return formatValue(value);
  return formatBeforeAndAfter({ ...read, after: value }, VALUE_LENGTH).after ?? "";
}

function text(value: Json | undefined): string {
  return typeof value === "string" ? value : "";
}

/** What differed for a request itself, with the old and new values that the record holds. */
export function differencesOf(scene: Scene, rerun: Rerun, limit: number): Some<Difference> {
  const { causes, ignored } = scene.record;
  const charged = rerun.causes.flatMap((index) => causes[index] ?? []);
  const changes = new Set<Change>();
  const unmatched: Read[] = [];
  for (const read of rerun.differed) {
    const own = charged.filter((change) => accountsFor(change, read));
    const found = own.length > 0 ? own : ignored.filter((change) => accountsFor(change, read));
    for (const change of found) changes.add(change);
    if (found.length === 0) unmatched.push(read);
  }
  const items = [
    ...[...changes].slice(0, limit).map((change) => differenceOf(scene, change)),
    ...unmatched.slice(0, limit).map((read) => ({ label: labelOf(read), change: "differed" })),
  ].slice(0, limit);
  return { items, more: changes.size + unmatched.length - items.length };
}

export function differenceOf(scene: Scene, change: Change): Difference {
  const [values, opens] = [valuesDescribed(change), opensOf(change)];
  const mark = scene.groups.find(({ causes }) => causes.some((cause) => cause === change))?.mark;
  return {
    label: describeSubject(change),
    change: describeChange(change),
    ...(values && { values }),
    ...(mark && { mark }),
    ...(opens && { opens }),
  };
}

/** A cause is the most specific name for a change, so it may be of another kind than the read that met it. */
function accountsFor(change: Change, read: Read): boolean {
  if (read.kind === "glob") return change.kind === "glob" && change.pattern === read.pattern;
  if ("name" in read) return change.kind === read.kind && change.name === read.name;
  if (change.kind === "package") return "file" in read && read.file.includes(`node_modules/${change.name}/`);
  if (read.kind === "file") return "file" in change && change.file === read.file;
  if (read.kind === "key" && !("file" in change && change.file === read.file)) return false;
  if (change.kind !== read.kind) return read.kind === "key" && change.kind === "file";
  if (!pathsOverlap(change.path, read.path)) return false;
  // A read that saw only names cannot have differed for a new value further down.
  const below = change.path.length - read.path.length;
  return below <= 0 || read.depth === "value" || (read.depth === "names" && below === 1 && change.change !== "changed");
}
