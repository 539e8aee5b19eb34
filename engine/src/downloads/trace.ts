import { gzipSync } from "node:zlib";
import type { History } from "../history/history.ts";
import { baseName } from "../model/file-names.ts";
import { bytesIn, groupBy, sumOf } from "../model/lists.ts";
import { principalOf } from "../model/output-names.ts";
import {
  type BuildRecord,
  type Download,
  type Downloads,
  isSameSeries,
  type Output,
  type Series,
} from "../model/record.ts";
import type { Origin } from "./origins.ts";
import { CAN_REFER, referenceScanner, type Scanned } from "./references.ts";

/** What only the bundler knows of its outputs. It is asked only about those that changed, and their neighbours' hashes. */
export interface Site {
  hashesOf: (output: Output) => string[];
  /** Undefined where what the build wrote is no longer to be had. */
  contentOf: (output: Output) => Buffer | undefined;
  originOf: (output: Output) => Origin;
}

/** The build whose files a visitor has. */
export function lastPassed(history: History, series: Series): BuildRecord | undefined {
  for (const record of history.newestFirst()) if (record.status === "ok" && isSameSeries(record, series)) return record;
  return undefined;
}

/** Apart from the output folder, which a visitor never sees. */
const addressOf = ({ name, file }: Output): string => name.slice(0, name.lastIndexOf("/") + 1) + baseName(file);

function served(outputs: Output[]): Output[] {
  const present = outputs.filter(({ change }) => change !== "removed");
  const files = new Set(present.map(({ file }) => file));
  return present.filter(
    ({ file }) => !file.endsWith(".map") && (principalOf(file) === file || !files.has(principalOf(file))),
  );
}

/**
 * Gives the outputs their `codeHash`, and says what a visitor who has the files of `before` downloads again.
 * Invariant: a file that stayed as it was is neither read nor compressed.
 */
export function traceDownloads(
  all: Output[],
  before: BuildRecord | undefined,
  site: Site,
): Pick<BuildRecord, "outputs" | "downloads"> {
  const now = served(all);
  const had = new Map(served(before?.outputs ?? []).map((old) => [addressOf(old), old]));
  const codeHashes = new Map<Output, string | undefined>();
  const fresh: Measured[] = [];
  let scan: ((content: Buffer) => Scanned) | undefined;
  for (const output of now) {
    const old = had.get(addressOf(output));
    if (old && old.hash === output.hash) {
      codeHashes.set(output, old.codeHash);
      continue;
    }
    const canRefer = CAN_REFER.test(output.file);
    const content = canRefer || before ? site.contentOf(output) : undefined;
    const scanned = content && canRefer ? (scan ??= referenceScanner(now, site.hashesOf))(content) : undefined;
    codeHashes.set(output, scanned?.codeHash);
    if (before) fresh.push({ output, scanned, gzipBytes: content && gzipSync(content).length });
  }
  const outputs = all.map((output) => {
    const codeHash = codeHashes.get(output);
    return codeHash === undefined ? output : { ...output, codeHash };
  });
  if (!before) return { outputs };

  const addresses = new Set(now.map(addressOf));
  const gone = [...had.values()].filter((old) => !addresses.has(addressOf(old)));
  const pairs = pair(fresh, had, gone);
  const files = fresh.map((measured): Download => {
    const { output, gzipBytes } = measured;
    const old = pairs.get(measured);
    return {
      name: output.name,
      file: output.file,
      ...(old && addressOf(old) !== addressOf(output) && { was: old.file }),
      bytes: output.bytes,
      ...(gzipBytes !== undefined && { gzipBytes }),
      ...reasonOf(measured, old, had, site),
    };
  });
  return { outputs, downloads: totalled(before.id, files) };
}

interface Measured {
  output: Output;
  scanned: Scanned | undefined;
  gzipBytes: number | undefined;
}

function hasSameCode({ output, scanned }: Measured, old: Output): boolean {
  return output.hash === old.hash || (scanned !== undefined && scanned.codeHash === old.codeHash);
}

/** Several files can share a name, so those with the same code are paired first. */
function pair(fresh: Measured[], had: Map<string, Output>, gone: Output[]): Map<Measured, Output | undefined> {
  const namesakes = groupBy(gone, ({ name }) => name);
  const pairs = new Map(fresh.map((each) => [each, had.get(addressOf(each.output))]));
  for (const fits of [hasSameCode, () => true]) {
    for (const each of fresh.filter((one) => !pairs.get(one))) {
      const candidates = namesakes.get(each.output.name) ?? [];
      const index = candidates.findIndex((old) => fits(each, old));
      if (index >= 0) pairs.set(each, candidates.splice(index, 1)[0]);
    }
  }
  return pairs;
}

function reasonOf(
  measured: Measured,
  old: Output | undefined,
  had: Map<string, Output>,
  site: Site,
): Pick<Download, "reason" | "causes" | "via"> {
  const { output, scanned } = measured;
  if (old && hasSameCode(measured, old)) {
    const renamed = scanned?.refers.filter((other) => other !== output && !had.has(addressOf(other))) ?? [];
    if (renamed.length > 0) return { reason: "references", via: renamed.map(({ file }) => file).sort() };
    return { reason: addressOf(old) === addressOf(output) ? "unknown" : "name" };
  }
  if (old && CAN_REFER.test(output.file) && !(scanned && old.codeHash)) return { reason: "unknown" };
  const { causes, isOnlyIds } = site.originOf(output);
  return { reason: isOnlyIds ? "ids" : old ? "code" : "new", ...(causes.length > 0 && { causes }) };
}

function totalled(since: number, files: Download[]): Downloads {
  return {
    since,
    bytes: bytesIn(files),
    ...(files.every(({ gzipBytes }) => gzipBytes !== undefined) && {
      gzipBytes: sumOf(files, ({ gzipBytes = 0 }) => gzipBytes),
    }),
    files: files.sort((a, b) => b.bytes - a.bytes || (a.file < b.file ? -1 : 1)),
  };
}
