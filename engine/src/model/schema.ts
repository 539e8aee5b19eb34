// Not exported from index.ts: only what validates a record should load zod.
import * as z from "zod";
import type { DetailedRecord } from "./graph.ts";
import type { Json } from "./json.ts";
import { type BuildRecord, CACHE_EVENTS, RECORD_FORMAT } from "./record.ts";

const text = z.string();
const texts = z.array(text);
const count = z.int().nonnegative();
const ms = z.number().nonnegative();
const flag = z.literal(true).optional();
// Taken as it is, since it has come from JSON. A copy would lose any key that is named `__proto__`.
const json = (z.unknown() as z.ZodType<Json>)
  .refine((value) => value !== undefined, "expected a value")
  .meta({ id: "json" });
const changeKind = z.enum(["added", "changed", "removed"]);
const depth = z.enum(["value", "names", "shape"]);

const cacheEvent = z.enum(CACHE_EVENTS);
const subject = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("file"), file: text }),
  z.object({ kind: z.literal("glob"), pattern: text, file: text }),
  z.object({ kind: z.literal("key"), file: text, path: texts }),
  z.object({ kind: z.literal("option"), path: texts, file: text.optional() }),
  z.object({ kind: z.enum(["env", "package", "tool"]), name: text, file: text.optional() }),
  z.object({ kind: z.enum(["tag", "expiry", "uncacheable"]), name: text }),
  z.object({ kind: z.literal("cache"), name: cacheEvent }),
  z.object({ kind: z.literal("unknown") }),
]);

/** Every kind of subject, each with the fields of a change and those given. */
function changeWith<More extends z.ZodRawShape>(more: More) {
  const common = {
    change: changeKind.optional(),
    before: json.optional(),
    after: json.optional(),
    hashes: z.object({ before: text.optional(), after: text.optional() }).optional(),
    byTimestamp: z.literal(true).optional(),
    note: text.optional(),
  };
  return z.intersection(subject, z.object(common).extend(more));
}

const fixEdit = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("set-key"), title: text, file: text, path: texts, value: json }),
  z.object({ kind: z.literal("replace"), title: text, file: text, find: text, replacement: text }),
]);

const cause = changeWith({
  modules: texts,
  costMs: ms,
  cameOutSame: count,
  verdict: z.enum(["needed", "partly-needless", "needless"]),
  triggers: z.array(changeWith({})).optional(),
  fix: text.optional(),
  at: z.object({ file: text, line: z.int().positive(), column: z.int().positive().optional() }).optional(),
  edit: fixEdit.optional(),
  inferred: flag,
}).meta({ id: "cause" });

const diagnostic = z
  .object({
    message: text,
    file: text.optional(),
    line: z.int().positive().optional(),
    column: z.int().positive().optional(),
    frame: text.optional(),
    inOptions: flag,
  })
  .meta({ id: "diagnostic" });

const output = z.object({
  name: text,
  file: text,
  entry: text.optional(),
  bytes: count,
  change: z.enum([...changeKind.options, "same"]),
  hash: text.optional(),
  codeHash: text.optional(),
});

const weight = { bytes: count, gzipBytes: count.optional() };

const download = z.object({
  name: text,
  file: text,
  was: text.optional(),
  ...weight,
  reason: z.enum(["new", "code", "ids", "references", "name", "unknown"]),
  causes: z.array(subject).optional(),
  via: texts.optional(),
});

const outputAdvice = z.object({
  kind: z.enum(["unstable-ids", "unnamed-chunks", "runtime", "build-hash"]),
  outputs: texts,
  fix: text,
});

/** Accepts fields that it does not know, since a format may grow without a new number. */
export const buildRecordSchema = z.object({
  format: z.literal(RECORD_FORMAT),
  id: count,
  previous: count.nullable(),
  tool: z.enum(["culprit", "webpack", "rspack", "parcel", "vite", "turbo"]),
  mode: text,
  target: text.optional(),
  startedAt: z.iso.datetime(),
  status: z.enum(["ok", "failed"]),
  errors: z.array(diagnostic).optional(),
  warnings: z.array(diagnostic),
  git: z.object({ commit: text.optional(), branch: text.optional() }).optional(),
  durationMs: ms,
  cacheSavedMs: z.number().optional(),
  phases: z.array(z.object({ name: text, ms })),
  modules: z.object({ total: count, rebuilt: texts }),
  causes: z.array(cause),
  ignored: z.array(changeWith({ why: z.enum(["unread", "same-content", "blocklisted"]) })),
  stale: z.array(cause),
  outputs: z.array(output),
  downloads: z
    .object({ since: count, ...weight, files: z.array(download), advice: z.array(outputAdvice).optional() })
    .optional(),
  optionMetrics: z.array(z.object({ path: texts, made: count, skipped: count })).optional(),
  shared: z
    .object({
      server: text,
      taken: texts,
      sent: count,
      withheld: z.object({ modules: count, secrets: texts }).optional(),
    })
    .optional(),
});

const read = z
  .discriminatedUnion("kind", [
    z.object({ kind: z.literal("file"), file: text, presenceOnly: flag }),
    z.object({ kind: z.literal("glob"), pattern: text }),
    z.object({ kind: z.literal("key"), file: text, path: texts, depth }),
    z.object({ kind: z.literal("option"), path: texts, depth }),
    z.object({ kind: z.enum(["env", "package", "tool", "tag", "expiry", "uncacheable"]), name: text }),
  ])
  .meta({ id: "read" });

const graphModule = z.object({
  path: text,
  imports: texts,
  requests: texts,
  outputs: texts,
  bytes: count,
  ms,
  hash: text.optional(),
  lfHash: text.optional(),
  entry: flag,
});

const graphRequest = z.object({
  id: text,
  role: z.enum(["settings", "resolve", "compile", "link"]),
  module: text.optional(),
  reads: z.array(read),
  needs: texts,
});

const rerun = z.object({
  id: text,
  outcome: z.enum(["new", "changed", "same", "restored", "failed"]),
  differed: z.array(read),
  via: texts,
  causes: z.array(count),
});

export const detailedRecordSchema = buildRecordSchema.extend({
  graph: z.object({ modules: z.array(graphModule), requests: z.array(graphRequest) }),
  reruns: z.array(rerun),
  snapshot: z.object({
    files: z.record(text, json),
    options: json,
    optionsFile: text.optional(),
    env: z.record(text, text.nullable()),
    tools: z.record(text, text),
    packages: z.record(text, text),
    sources: z.record(text, z.object({ hash: text, lfHash: text.optional() })).optional(),
    madeFrom: z.record(text, texts).optional(),
  }),
});

/** Stops at the first fault: a stranger's file may have millions. Fields that the format does not know are dropped. */
export function parseDetailedRecord(value: unknown): z.ZodSafeParseResult<DetailedRecord> {
  const context: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };
  return detailedRecordSchema.safeParse(value, context);
}

/** Compiles only while each of the two types fits the other. */
type Agreeing<Parsed extends Declared, Declared extends Again, Again = Parsed> = Declared;
export type ParsedRecord = Agreeing<z.infer<typeof buildRecordSchema>, BuildRecord>;
export type ParsedDetailedRecord = Agreeing<z.infer<typeof detailedRecordSchema>, DetailedRecord>;

/** One schema for a printed record and an exported one. */
export function recordJsonSchema(): object {
  const either = detailedRecordSchema.partial({ graph: true, reruns: true, snapshot: true });
  // As an input, an object is open to other fields.
  return z.toJSONSchema(either.meta({ title: "Culprit build record" }), { io: "input" });
}
