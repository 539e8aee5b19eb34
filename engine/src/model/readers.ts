import { type GraphIndex, indexOf, type RecordedRead, sourceOf } from "./graph-index.ts";
import type { DetailedRecord, GraphRequest, Read } from "./graph.ts";
import { isBranch, type Json, type KeyPath, startsWithPath, valueAt } from "./json.ts";
import type { Subject } from "./record.ts";

/** What depends on a key, option, variable or file. Early cutoff may spare some of it when the value changes. */
export interface Readers {
  /** The requests that read it themselves. */
  requests: GraphRequest[];
  /** Requests that only list its parent's keys: adding, removing or moving it wakes them, a new value does not. */
  listedBy: GraphRequest[];
  /** Modules whose compiling depends on it. */
  compiled: string[];
  /** Modules of which only the resolving of imports depends on it. */
  resolved: string[];
  /** Whether linking reads it, itself or through settings. */
  link: boolean;
}

/** Of several subjects, the readers of any. */
export function readersOf(record: DetailedRecord, ...subjects: Subject[]): Readers {
  const index = indexOf(record);
  const requests = new Set<GraphRequest>();
  const listedBy = new Set<GraphRequest>();
  for (const subject of subjects) {
    for (const { request, read } of candidates(index, subject)) {
      const seen = howSeen(record, subject, read);
      if (seen === "value") requests.add(request);
      else if (seen === "name") listedBy.add(request);
    }
  }

  return {
    requests: [...requests],
    listedBy: [...listedBy].filter((request) => !requests.has(request)),
    ...reachOf(record, requests),
  };
}

/** The work that rests on these requests, their own included. */
export function reachOf(
  record: DetailedRecord,
  requests: Iterable<GraphRequest>,
): Pick<Readers, "compiled" | "resolved" | "link"> {
  const index = indexOf(record);
  const reached = new Set(requests);
  const compiled = new Set<string>();
  const resolved = new Set<string>();
  let link = false;
  for (const request of reached) {
    if (request.module !== undefined) compiled.add(request.module);
    if (request.role === "resolve") for (const module of index.owners.get(request.id) ?? []) resolved.add(module);
    link ||= request.role === "link";
    for (const dependent of index.dependents.get(request.id) ?? []) reached.add(dependent);
  }
  return {
    compiled: [...compiled].sort(),
    resolved: [...resolved].filter((module) => !compiled.has(module)).sort(),
    link,
  };
}

function candidates(index: GraphIndex, subject: Subject): RecordedRead[] {
  if (subject.kind === "cache" || subject.kind === "unknown") return [];
  const read: Read = subject.kind === "key" || subject.kind === "option" ? { ...subject, depth: "value" } : subject;
  return index.reads.get(sourceOf(read)) ?? [];
}

/** How much of the subject a read of the same source saw. */
function howSeen({ snapshot }: DetailedRecord, subject: Subject, read: Read): "value" | "name" | undefined {
  if (read.kind === "file") return read.presenceOnly && subject.kind !== "file" ? undefined : "value";
  if (!("path" in read) || !("path" in subject)) return "value";
  if (startsWithPath(read.path, subject.path)) return "value";
  if (!startsWithPath(subject.path, read.path)) return undefined;
  const root = subject.kind === "key" ? valueAt(snapshot.files, [subject.file]) : snapshot.options;
  if (read.depth === "value" || isPlainList(root, read.path)) return "value";
  return read.depth === "names" && subject.path.length === read.path.length + 1 ? "name" : undefined;
}

/** Such a list is one value, which a read of any depth sees whole. */
function isPlainList(root: Json | undefined, path: KeyPath): boolean {
  const value = valueAt(root, path);
  return Array.isArray(value) && !isBranch(value as Json);
}

/** Whether the build looked at a file, there or not, or at a key of it. */
export function isInputOf(record: DetailedRecord, file: string): boolean {
  const { optionsFile, files } = record.snapshot;
  const isRead = indexOf(record).reads.has(sourceOf({ kind: "file", file }));
  return isRead || file === optionsFile || Object.hasOwn(files, file);
}

/** Whether a request read all of a file's text, as it does of an imported JSON file. */
export function isReadWhole(record: DetailedRecord, file: string): boolean {
  const reads = indexOf(record).reads.get(sourceOf({ kind: "file", file })) ?? [];
  return reads.some(({ read }) => read.kind === "file" && !read.presenceOnly);
}
