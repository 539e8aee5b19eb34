import { subjectId } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import { BASELINE } from "../causes.ts";
import { type Build, moduleOf } from "./build.ts";
import { changesOf, fileChanges, type Finding } from "./changes.ts";
import type { RequestNotes } from "./notes.ts";
import type { ParcelState } from "./state.ts";

const FIRST_FAILED = "The first observed build failed before it had done this.";

/** What befell the cache as a whole. It accounts for all that no edit does. */
export function cacheEventOf({ notes, before }: Build, last: ParcelState | undefined): Finding | undefined {
  const { found, folder, leftBy = [] } = notes.cache ?? {};
  const cache = { kind: "cache" } as const;
  if (found === "disabled") return { ...cache, name: "disabled", fix: "Leave out --no-cache." };
  if (!last) {
    return { ...cache, name: found === "nothing" ? "empty" : "unobserved", note: BASELINE };
  }
  if (found === "moved") return { ...cache, name: "moved", note: "Parcel redoes everything in a new place." };
  if (found === "nothing") {
    if (last.version !== notes.version)
      return { kind: "tool", name: "parcel", change: "changed", before: last.version, after: notes.version };
    return leftBy.includes(last.build)
      ? { ...cache, name: "corrupt", note: `Parcel could not use what it had stored in ${folder}.` }
      : { ...cache, name: "empty", note: `${folder} holds nothing of the last build.` };
  }
  const note = "Parcel's cache is not as the last recorded build left it, so old values and verdicts are withheld.";
  return before ? undefined : { ...cache, name: "unobserved", note };
}

export function distinct(findings: Finding[]): Finding[] {
  const first = new Map<string, Finding>();
  for (const finding of findings) if (!first.has(subjectId(finding))) first.set(subjectId(finding), finding);
  return [...first.values()];
}

/** Why each request ran, and why each that a failed build left undone still has to. */
export function blame(build: Build, event: Finding | undefined): Map<string, Finding[]> {
  const { notes, before, requests } = build;
  const startsAfresh = notes.cache?.found !== "stored" && notes.cache?.found !== "memory";
  const ofFiles = new Map<number, Finding[]>();
  const triggered = (id: string, indexes: number[]): Finding[] =>
    indexes.flatMap((index) => {
      const trigger = notes.triggers[index];
      if (!trigger || startsAfresh) return [];
      const changes = ofFiles.get(index) ?? changesOf(build, trigger, id);
      if (trigger.kind === "file") ofFiles.set(index, changes);
      return changes;
    });
  // The build that failed may have been the baseline, which this one is not.
  const leftUndone = (id: string): Finding[] =>
    (before?.waiting[id] ?? []).map((finding) =>
      finding.note === BASELINE ? { ...finding, note: FIRST_FAILED } : finding,
    );

  const blamed = new Map<string, Finding[]>();
  for (const [id, indexes] of Object.entries(notes.waiting)) blamed.set(id, triggered(id, indexes));
  for (const { id, triggers } of notes.runs) {
    const request = requests.get(id);
    const edits = editsOf(build, moduleOf(request));
    const own = [...triggered(id, triggers), ...(startsAfresh ? [] : leftUndone(id))];
    if (own.length > 0) blamed.set(id, distinct([...own, ...edits]));
    else if (startsAfresh) blamed.set(id, edits.length > 0 || !event ? edits : [event]);
    else {
      const asked = request ? inherited(build, request, blamed) : [];
      // A failed build stops before it has met all that its causes bring in.
      const fallback = event ? [event] : request?.type === "link" ? [] : leftUndone("Main");
      blamed.set(id, distinct([...edits, ...(asked.length > 0 || edits.length > 0 ? asked : fallback)]));
    }
  }
  return blamed;
}

/** An edit of a module's own source, which Parcel does not report where the module also got a new request. */
function editsOf(build: Build, file: string | undefined): Finding[] {
  return file !== undefined && build.wasEdited(file) ? fileChanges(build, { file, event: "update" }) : [];
}

/** A request that is new, or forced, runs because of the one that asked for it. Askers begin first. */
function inherited(build: Build, request: RequestNotes, blamed: Map<string, Finding[]>): Finding[] {
  const asker = request.askedBy.find((id) => build.ran.has(id) && blamed.get(id)?.length);
  const findings = blamed.get(asker ?? "") ?? [];
  const module = moduleOf(request);
  if (module === undefined) return findings;
  // An edit of the importer brings in a new module; a known one is redone for the importer's other causes.
  const importer = build.requests.get(asker ?? "")?.subject ?? "";
  const isEdit = (finding: Finding): boolean =>
    finding.kind === "package"
      ? finding.name === installedPackageOf(importer)?.name
      : finding.kind === "file" && finding.file === importer && !finding.byTimestamp;
  const isNew = build.before?.modules[module] === undefined;
  const likely = findings.filter((finding) => isEdit(finding) === isNew);
  return likely.length > 0 ? likely : findings;
}
