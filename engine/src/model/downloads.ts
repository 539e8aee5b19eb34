import { formatBytes, formatCount, formatFew, formatNumber } from "./format.ts";
import type { Download, Downloads, OutputAdvice } from "./record.ts";
import { wayBack } from "./way-back.ts";
import { describeSubject } from "./wording.ts";

const PROBLEMS: Record<OutputAdvice["kind"], string> = {
  "unstable-ids": "Unstable ids changed",
  "unnamed-chunks": "Lazy chunks with no name go by an id, which can move:",
  runtime: "The runtime lists every lazy chunk's hash, so a change to any of them renames",
  "build-hash": "A hash of the whole build renamed",
};

const REASONS: Record<Download["reason"], string> = {
  new: "new",
  code: "its own code changed",
  ids: "no module in it changed, but the ids of modules or chunks did",
  references: "only the name of a file that it refers to changed",
  name: "its code is the same, and only the hash in its name changed",
  unknown: "changed, in what way is unknown",
};

/** `14.2 kB, 5.1 kB gzipped`. */
export function describeWeight({ bytes, gzipBytes }: Pick<Download, "bytes" | "gzipBytes">): string {
  return formatBytes(bytes) + (gzipBytes === undefined ? "" : `, ${formatBytes(gzipBytes)} gzipped`);
}

/** `A returning visitor downloads 3 files (14.2 kB, 5.1 kB gzipped), 2 with no change of their own`. */
export function describeDownloads(downloads: Downloads): string {
  const { files } = downloads;
  if (files.length === 0) return "A returning visitor downloads nothing again";
  const dragged = files.filter(isDragged).length;
  const rest =
    dragged === 0 ? "" : `, ${formatNumber(dragged)} with no change of ${dragged === 1 ? "its" : "their"} own`;
  return `A returning visitor downloads ${formatCount(files.length, "file")} (${describeWeight(downloads)})${rest}`;
}

/** It is downloaded again though none of its modules changed. */
export function isDragged({ reason }: Download): boolean {
  return reason === "references" || reason === "ids" || reason === "name";
}

export function describeReason({ reason }: Download): string {
  return REASONS[reason];
}

export function describeOutputProblem({ kind, outputs }: OutputAdvice): string {
  return `${PROBLEMS[kind]} ${formatFew(outputs)}.`;
}

/** The shortest way from a file, through those that it refers to, to one that changed for a reason of its own. */
export function chainOf({ files }: Downloads, start: Download): Download[] {
  const byFile = new Map(files.map((download) => [download.file, download]));
  const referredBy = ({ via = [] }: Download): Download[] => via.flatMap((file) => byFile.get(file) ?? []);
  return wayBack([start], referredBy, ({ reason }) => reason !== "references")?.reverse() ?? [start];
}

/** `only the name of a file that it refers to changed: main.js ← cart.js ← src/cart.ts`. */
export function describeDownload(downloads: Downloads, download: Download): string {
  const chain = chainOf(downloads, download);
  const { causes = [], reason } = chain.at(-1) ?? download;
  const origin =
    causes.length > 0 ? [formatFew(causes.map(describeSubject))] : reason === "code" ? ["cause unknown"] : [];
  const steps = [...chain.slice(1).map(({ name }) => name), ...origin];
  return describeReason(download) + (steps.length > 0 ? `: ${[download.name, ...steps].join(" ← ")}` : "");
}
