import { posix } from "node:path";
import { formatOf } from "@culprit/engine/keys";
import {
  type BuildRecord,
  type Change,
  describeSubject,
  type DetailedRecord,
  isJsonObject,
  type Json,
  NO_DIFF,
  type PanelTarget,
  subjectId,
  valueAt,
} from "@culprit/engine/model";
import { cachedContent } from "@culprit/engine/old-text";
import { decodeText } from "@culprit/engine/system";
import type { ChangeTexts } from "../protocol.ts";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";

type Texts = { name: string; before: string; after: string } | { missing: string };

/** The two sides of "Show What Changed". Config comes from the records' snapshots, where secrets are hidden. */
export function serveChangeTexts(session: Session): void {
  session.onRequest("culprit/changeTexts", async ({ project: uri, target, build, cacheDir }): Promise<ChangeTexts> => {
    const project = session.workspace.project(uri);
    for (const record of project.records()) {
      const change = build === undefined || record.id === build ? changeIn(record, target) : undefined;
      if (!change) continue;
      const texts = await textsOf(project, record, change, cacheDir);
      return "missing" in texts
        ? texts
        : { ...texts, build: record.id, title: `${describeSubject(change)} in build ${record.id}` };
    }
    return { missing: NO_DIFF.notFound(target.kind === "module" ? target.path : describeSubject(target.subject)) };
  });
}

/** For a module: its own edit, or else the costliest change that rebuilt it. For a config file: a change in it. */
function changeIn({ causes, stale, ignored }: BuildRecord, target: PanelTarget): Change | undefined {
  const all: Change[] = [...causes, ...stale, ...ignored];
  if (target.kind === "subject") return all.find((change) => subjectId(change) === subjectId(target.subject));
  const isOwn = (change: Change): boolean => "file" in change && change.file === target.path;
  return causes.find(isOwn) ?? causes.find(({ modules }) => modules.includes(target.path)) ?? stale.find(isOwn);
}

async function textsOf(project: Project, record: BuildRecord, change: Change, cacheDir?: string): Promise<Texts> {
  const name = describeSubject(change);
  const sides = [record.previous, record.id].map((id) => (id === null ? undefined : project.readableDetailed(id)));
  const fromSnapshots = configTexts(change, sides);
  if (fromSnapshots) return fromSnapshots;
  const isFile = change.kind === "file" || change.kind === "glob";
  // A .env file's text is all secrets.
  if (isFile && formatOf(change.file) !== "dotenv" && change.before === undefined)
    return fileTexts((hash) => cachedContent(project.root, hash, cacheDir), record, change, sides);
  if (change.before === undefined && change.after === undefined) return { missing: NO_DIFF.noText(name) };
  if (change.before === undefined && change.change !== "added") return { missing: NO_DIFF.gone(name, record.id) };
  const path = "path" in change ? change.path : "name" in change ? [change.name] : [];
  const nested = (value: Json | undefined): Json =>
    value === undefined ? {} : path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value);
  return { name: "change.json", before: asJson(nested(change.before)), after: asJson(nested(change.after)) };
}

function configTexts(change: Change, sides: (DetailedRecord | undefined)[]): Texts | undefined {
  const file = "file" in change ? change.file : undefined;
  if (sides.includes(undefined) || (file === undefined && change.kind !== "option")) return undefined;
  const [before, after] = sides.map((side) =>
    change.kind === "option" ? side?.snapshot.options : valueAt(side?.snapshot.files, [file ?? ""]),
  );
  const path = "path" in change ? change.path : change.kind === "env" ? [change.name] : [];
  // A failed build in between may have seen the change already, or have been unable to parse the file.
  const differs = JSON.stringify(valueAt(before, path)) !== JSON.stringify(valueAt(after, path));
  const isWhole =
    (before !== undefined || change.change === "added") && (after !== undefined || change.change === "removed");
  if (!differs || !isWhole) return undefined;
  const isDotenv = change.kind !== "option" && formatOf(file ?? "") === "dotenv";
  const base = change.kind === "option" ? "options" : posix.basename(file ?? "");
  const print = (value: Json | undefined): string =>
    value === undefined ? "" : isDotenv ? asDotenv(value) : asJson(value);
  return {
    name: isDotenv || base.endsWith(".json") ? base : `${base}.json`,
    before: print(before),
    after: print(after),
  };
}

async function fileTexts(
  fetch: (hash: string) => Promise<Buffer | undefined>,
  record: BuildRecord,
  { file, hashes, change }: Change & { file: string },
  [previous, current]: (DetailedRecord | undefined)[],
): Promise<Texts> {
  const content = async (isAbsent: boolean, hash?: string, side?: DetailedRecord): Promise<Buffer | undefined> => {
    const known = hash ?? side?.graph.modules.find(({ path }) => path === file)?.hash;
    return isAbsent ? Buffer.alloc(0) : known === undefined ? undefined : fetch(known);
  };
  const before = await content(change === "added", hashes?.before, previous);
  const after = await content(change === "removed", hashes?.after, current);
  if (!before || !after) return { missing: NO_DIFF.gone(file, record.id) };
  // Decoded first, since UTF-16 is full of zero bytes.
  const texts = { before: decodeText(before), after: decodeText(after) };
  if (texts.before.includes("\0") || texts.after.includes("\0")) return { missing: NO_DIFF.binary(file) };
  return { name: posix.basename(file), ...texts };
}

const asJson = (value: Json): string => `${JSON.stringify(value, null, 2)}\n`;

function asDotenv(variables: Json): string {
  return Object.entries(isJsonObject(variables) ? variables : {})
    .map(([name, value]) => `${name}=${JSON.stringify(value)}\n`)
    .join("");
}
