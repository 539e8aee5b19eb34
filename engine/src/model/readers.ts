import { indexOf, readsAround, readsOf, type RecordedRead, sourceOf } from "./graph-index.ts";
import type { DetailedRecord, GraphRequest, Read } from "./graph.ts";
import { isBranch, type Json, type KeyPath, startsWithPath, valueAt } from "./json.ts";
import { keptAnswers } from "./kept.ts";
import { type Subject, subjectId } from "./record.ts";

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

/** What rests on some reads, as far as the requests alone tell. */
interface Reach extends Pick<Readers, "requests" | "compiled" | "link"> {
  resolves: GraphRequest[];
}

const keptReaders = keptAnswers<DetailedRecord, Readers>();
const keptReaches = keptAnswers<GraphRequest[], Reach>();
const keptResolved = keptAnswers<DetailedRecord, string[]>();

/** Of several subjects, the readers of any. The answer is kept and shared, so it must not be changed. */
export function readersOf(record: DetailedRecord, ...subjects: Subject[]): Readers {
  return keptReaders(record, JSON.stringify(subjects.map(subjectId)), () => {
    const seen = (how: "value" | "name"): RecordedRead[] =>
      subjects.flatMap((subject) =>
        candidates(record, subject).filter(({ read }) => howSeen(record, subject, read) === how),
      );
    const reach = reachOf(record, seen("value"));
    const listedBy = new Set(seen("name").flatMap(({ requests }) => requests));
    if (listedBy.size > 0) for (const request of reach.requests) listedBy.delete(request);
    return { ...reach, listedBy: [...listedBy] };
  });
}

/** The requests that made these reads, and the work that rests on them, their own included. */
export function reachOf(record: DetailedRecord, reads: RecordedRead[]): Omit<Readers, "listedBy"> {
  const reach = keptReaches(record.graph.requests, idOf(reads), () => followDependents(record, reads));
  const { requests, compiled, link, resolves } = reach;
  const resolved = keptResolved(record, reach, () => {
    const modules = new Set(resolves.flatMap(({ id }) => indexOf(record).owners.get(id) ?? []));
    if (modules.size > 0) for (const module of compiled) modules.delete(module);
    return [...modules].sort();
  });
  return { requests, compiled, resolved, link };
}

const idOf = (reads: RecordedRead[]): string => JSON.stringify(reads.map(({ read }) => read));

function followDependents(record: DetailedRecord, reads: RecordedRead[]): Reach {
  const { dependents } = indexOf(record);
  const reached = new Set(reads.flatMap(({ requests }) => requests));
  const requests = [...reached];
  for (const { id } of reached) for (const dependent of dependents.get(id) ?? []) reached.add(dependent);
  const all = [...reached];
  return {
    requests,
    compiled: [...new Set(all.flatMap(({ module }) => module ?? []))].sort(),
    resolves: all.filter(({ role }) => role === "resolve"),
    link: all.some(({ role }) => role === "link"),
  };
}

function candidates(record: DetailedRecord, subject: Subject): RecordedRead[] {
  if (subject.kind === "cache" || subject.kind === "unknown") return [];
  const read: Read = subject.kind === "key" || subject.kind === "option" ? { ...subject, depth: "value" } : subject;
  return readsAround(record, sourceOf(read), "path" in subject ? subject.path : []);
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
  const { whole, byFirstKey } = readsOf(record, sourceOf({ kind: "file", file }));
  const isRead = whole.length + byFirstKey.size > 0;
  return isRead || file === optionsFile || Object.hasOwn(files, file);
}

/** Whether a request read all of a file's text, as it does of an imported JSON file. */
export function isReadWhole(record: DetailedRecord, file: string): boolean {
  const { whole } = readsOf(record, sourceOf({ kind: "file", file }));
  return whole.some(({ read }) => read.kind === "file" && !read.presenceOnly);
}
