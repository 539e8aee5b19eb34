import type { ChangeKind, Json } from "./json.ts";

export const RECORD_FORMAT = 1;

export type Tool = "culprit" | "webpack" | "rspack" | "parcel" | "vite" | "turbo";

export const CACHE_EVENTS = [
  "empty",
  "disabled",
  "cleared",
  "corrupt",
  "evicted",
  "format",
  "moved",
  "unobserved",
] as const;

export type CacheEvent = (typeof CACHE_EVENTS)[number];

/** The thing that changed. Paths are relative to the project folder and use `/`. */
export type Subject =
  | { kind: "file"; file: string }
  | { kind: "glob"; pattern: string; file: string }
  | { kind: "key"; file: string; path: string[] }
  | { kind: "option"; path: string[]; file?: string }
  | { kind: "env" | "package" | "tool"; name: string; file?: string }
  | { kind: "tag" | "expiry" | "uncacheable"; name: string }
  | { kind: "cache"; name: CacheEvent }
  | { kind: "unknown" };

export type Change = Subject & {
  change?: ChangeKind;
  before?: Json;
  after?: Json;
  /** For a file: hashes of its old and new text, by which the cache finds that text for a diff. */
  hashes?: { before?: string; after?: string };
  /** For a file: only its stat was compared, so its content may be the same. */
  byTimestamp?: true;
  /** One more recorded fact, as a sentence. */
  note?: string;
};

export type Verdict = "needed" | "partly-needless" | "needless";

/** A line of a file. Both numbers are counted from 1, the column in UTF-16 units. */
export interface Place {
  file: string;
  line: number;
  column?: number;
}

/** An edit that carries out a fix: it sets a key of a JSON file, or replaces a text that occurs exactly once. */
export type FixEdit = { title: string; file: string } & (
  { kind: "set-key"; path: string[]; value: Json } | { kind: "replace"; find: string; replacement: string }
);

export type Cause = Change & {
  /** What it had compiled; empty where it only redid resolving or linking. */
  modules: string[];
  /** Its share of wall time, later phases included. */
  costMs: number;
  /** How many of `modules` gave the same result as before. */
  cameOutSame: number;
  verdict: Verdict;
  /** Where it made an observed tool drop its whole cache: every change that did, this one first. */
  triggers?: Change[];
  /** A sentence of advice. */
  fix?: string;
  /** The line at fault, where that is not the subject's own key. */
  at?: Place;
  /** Given only where it is safe to make without looking. */
  edit?: FixEdit;
  /** It rests on a known list of keys, not on a read that was seen. */
  inferred?: true;
};

/** A change that redid no resolving, compiling or linking. */
export type Ignored = Change & { why: "unread" | "same-content" | "blocklisted" };

export interface Diagnostic {
  message: string;
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1, in UTF-16 units. */
  column?: number;
  /** The lines around the place, with a caret under it. */
  frame?: string;
  /** The fault is in Culprit's options, not in the code being built. */
  inOptions?: true;
}

export interface Output {
  /** The file's name without its hash, by which it is paired across builds. */
  name: string;
  file: string;
  entry?: string;
  bytes: number;
  change: ChangeKind | "same";
  /** Of its content. */
  hash?: string;
  /** Of its content, with the hashes in outputs' names left out. */
  codeHash?: string;
}

/** A file that a returning visitor does not have. */
export interface Download {
  name: string;
  file: string;
  /** The file that it replaces, where that had another name. */
  was?: string;
  bytes: number;
  /** Left out where the file could not be read. */
  gzipBytes?: number;
  /** What changed: its own `code`, only `ids` in it, only its `references` to other files, or only its own `name`. */
  reason: "new" | "code" | "ids" | "references" | "name" | "unknown";
  /** What changed its code or ids, or added it. Left out where that is not known. */
  causes?: Subject[];
  /** For `references`: the `file` of each renamed output that it refers to. */
  via?: string[];
}

export interface OutputAdvice {
  kind: "unstable-ids" | "unnamed-chunks" | "runtime" | "build-hash";
  /** Names. */
  outputs: string[];
  fix: string;
}

/** What a visitor who has every file of an earlier build downloads again, source maps aside. */
export interface Downloads {
  /** That build: the last of the series that passed. */
  since: number;
  bytes: number;
  gzipBytes?: number;
  /** Largest first. */
  files: Download[];
  advice?: OutputAdvice[];
}

export interface Phase {
  name: string;
  ms: number;
}

/** How often one option's change made requests run again, and how often the blocklist kept them from it. */
export interface OptionMetric {
  path: string[];
  made: number;
  skipped: number;
}

/** What a build had to do with the shared cache. */
export interface SharedUse {
  /** Its URL, without user and password. */
  server: string;
  /** The modules whose results came from there. */
  taken: string[];
  /** How many modules' results went there. */
  sent: number;
  /** How many did not because they read a secret, and the names of those secrets. */
  withheld?: { modules: number; secrets: string[] };
}

export interface BuildRecord {
  format: typeof RECORD_FORMAT;
  /** Its number in the history, or 0 for a build that is kept in none. */
  id: number;
  previous: number | null;
  tool: Tool;
  mode: string;
  /** Tells apart builds of one tool and mode that have nothing to do with each other: entries, a compiler's name. */
  target?: string;
  startedAt: string;
  status: "ok" | "failed";
  errors?: Diagnostic[];
  warnings: Diagnostic[];
  git?: { commit?: string; branch?: string };
  durationMs: number;
  phases: Phase[];
  /** The last cold build's time less this one's, with the writing of the cache. Below zero where the cache cost time. */
  cacheSavedMs?: number;
  modules: { total: number; rebuilt: string[] };
  /** Root causes, costliest first. */
  causes: Cause[];
  ignored: Ignored[];
  /** Inputs that changed under modules which an observed tool reused. */
  stale: Cause[];
  outputs: Output[];
  downloads?: Downloads;
  optionMetrics?: OptionMetric[];
  /** Present where the shared cache was asked. */
  shared?: SharedUse;
}

/** Builds of one series are explained against each other. */
export type Series = Pick<BuildRecord, "tool" | "mode" | "target">;

export function isSameSeries(one: Series, other: Series): boolean {
  return one.tool === other.tool && one.mode === other.mode && one.target === other.target;
}

/** Without the values and costs that a cause carries too. */
export function bareSubject(from: Subject): Subject {
  const kept = Object.entries(from).filter(([field]) => ["kind", "file", "path", "pattern", "name"].includes(field));
  return Object.fromEntries(kept) as Subject;
}

/** The same text for the same subject, in any build. */
export function subjectId(subject: Subject): string {
  switch (subject.kind) {
    case "file":
      return JSON.stringify(["file", subject.file]);
    case "glob":
      return JSON.stringify(["glob", subject.pattern, subject.file]);
    case "key":
      return JSON.stringify(["key", subject.file, ...subject.path]);
    case "option":
      return JSON.stringify(["option", ...subject.path]);
    case "unknown":
      return JSON.stringify(["unknown"]);
    default:
      return JSON.stringify([subject.kind, subject.name]);
  }
}
