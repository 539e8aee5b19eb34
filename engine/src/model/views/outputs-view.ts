import {
  chainOf,
  describeDownloads,
  describeOutputProblem,
  describeReason,
  describeWeight,
  isDragged,
} from "../downloads.ts";
import { formatBytes, formatCount } from "../format.ts";
import { bytesIn } from "../lists.ts";
import { type BuildRecord, type Download, type Downloads, type Subject, subjectId } from "../record.ts";
import { describeSubject } from "../wording.ts";
import { type CauseMark, markedGroups } from "./causes.ts";
import type { PanelTarget } from "./queries.ts";
import { some, type Some, someAs } from "./some.ts";
import { subjectTarget } from "./targets.ts";

export interface DownloadRow {
  name: string;
  file: string;
  was?: string;
  weight: string;
  /** Of the largest file's size. */
  share: number;
  reason: string;
  isDragged: boolean;
  /** The names of the files through which the change reached it, nearest first. */
  chain: string[];
  /** What changed the last of those. One with no `selects` says that this is not known. */
  causes: Some<{ title: string; selects?: PanelTarget; mark?: CauseMark }>;
}

export interface OutputsView {
  headline: string;
  note?: string;
  advice: { problem: string; fix: string }[];
  rows: Some<DownloadRow>;
}

const MOST_ROWS = 100;
const MOST_CAUSES = 4;

export function outputsViewOf(record: BuildRecord): OutputsView {
  const { downloads } = record;
  if (!downloads) return { headline: "Nothing to compare", note: whyNone(record), advice: [], rows: some([], 0) };
  const fetched = new Set(downloads.files.map(({ file }) => file));
  const kept = record.outputs.filter(
    ({ file, change }) => change !== "removed" && !fetched.has(file) && !file.endsWith(".map"),
  );
  const keptBytes = formatBytes(bytesIn(kept));
  const marks = new Map(
    markedGroups(record).flatMap(({ causes, mark }) => causes.map((cause) => [subjectId(cause), mark])),
  );
  return {
    headline: describeDownloads(downloads),
    note: `Since build ${downloads.since}, source maps aside. Not downloaded again: ${formatCount(kept.length, "file")} (${keptBytes}).`,
    advice: (downloads.advice ?? []).map((advice) => ({ problem: describeOutputProblem(advice), fix: advice.fix })),
    rows: someAs(downloads.files, MOST_ROWS, (download) => rowOf(downloads, download, marks)),
  };
}

function whyNone({ tool, status, mode }: BuildRecord): string {
  if (tool === "vite" || tool === "turbo") return "Downloads are worked out for Culprit, webpack, Rspack and Parcel.";
  if (status === "failed") return "This build failed.";
  if (mode === "development") return "Downloads are not worked out for development builds.";
  return "Downloads are worked out for a build for browsers that follows another which passed.";
}

/** `marks` has every cause of the build, by its subject's id. */
function rowOf(downloads: Downloads, download: Download, marks: Map<string, CauseMark>): DownloadRow {
  const { name, file, was, bytes } = download;
  const chain = chainOf(downloads, download);
  const { causes = [], reason } = chain.at(-1) ?? download;
  const targetOf = (subject: Subject): PanelTarget =>
    subject.kind === "file" && !marks.has(subjectId(subject))
      ? { kind: "module", path: subject.file }
      : subjectTarget(subject);
  const known: DownloadRow["causes"]["items"] = causes.map((subject) => ({
    title: describeSubject(subject),
    selects: targetOf(subject),
    mark: marks.get(subjectId(subject)),
  }));
  return {
    name,
    file,
    was,
    weight: describeWeight(download),
    share: bytes / (downloads.files[0]?.bytes || 1),
    reason: describeReason(download),
    isDragged: isDragged(download),
    chain: chain.slice(1).map((step) => step.name),
    causes: some(known.length === 0 && reason === "code" ? [{ title: "cause unknown" }] : known, MOST_CAUSES),
  };
}
