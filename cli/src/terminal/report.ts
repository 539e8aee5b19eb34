import {
  type BuildRecord,
  type Cause,
  type CauseGroup,
  describeAllIgnored,
  describeChange,
  describeDownload,
  describeDownloads,
  describeIgnored,
  describeOrigin,
  describeOutputProblem,
  describeOutputs,
  describePhases,
  describeSharing,
  describeSlowPhases,
  describeSubject,
  describeVerdict,
  describeWeight,
  type Forecast,
  forecastHeadline,
  formatBytes,
  formatCount,
  formatMs,
  formatNumber,
  groupCauses,
  headline,
  type Ignored,
  type Readers,
  shortName,
  unitOf,
  whyItMatters,
  type WorkUnit,
} from "@culprit/engine/model";
import { printableLines, type Style } from "./style.ts";

const WIDEST_TITLE = 44;
const VALUE_LENGTH = 40;
const EXTENTS = {
  "at-most": "It may rebuild fewer.",
  resolving: "It redoes resolving, which may lead to other modules.",
  linking: "It redoes only linking.",
  stale: "A loader reads it and the tool does not check it, so cached modules would go stale.",
  unknown: "It is read, but only a build can tell whether anything is redone for it.",
};
const NOT_FORECAST = "Variables, and new files that a glob would match, are not compared.";
const MOST_WARNING_LINES = 6;

/** What `build` prints: the answer, five causes at most, and a line each for the rest. */
export function summaryLines(record: BuildRecord, style: Style): string[] {
  // Of another tool's build, a note is often the news: that it is the baseline, or what dropped the cache.
  const details = ({ note, fix }: Cause) => (record.tool === "culprit" ? [fix] : [note, fix]);
  const notes = [describeSharing(record), describeSlowPhases(record), describeOutputs(record)].filter(
    (note) => note !== undefined,
  );
  return [
    headlineOf(record, style),
    ...causeLines(groupCauses(record.causes), style, details),
    ...staleLines(record, style),
    ...ignoredLines(record.ignored, style),
    ...notes.map((note) => style.dim(`  ${note}`)),
    ...downloadLines(record, style),
  ];
}

/** What `run` prints. The tool has shown its own errors and warnings, so ours are kept short. */
export function observedLines(record: BuildRecord, style: Style): string[] {
  const warnings = limited(record.warnings, 2, "warning").flatMap((warning) => {
    if (typeof warning === "string") return [style.dim(`  ${warning}: "culprit why" lists them`)];
    const place = warning.file === undefined ? "" : `${[warning.file, warning.line].filter(Boolean).join(":")}: `;
    return limited(printableLines(`Warning: ${place}${warning.message}`), MOST_WARNING_LINES, "line").map(
      (text, index) => (index === 0 ? style.yellow(`  ${text}`) : style.dim(`    ${text}`)),
    );
  });
  const [first = "", ...rest] = summaryLines(record, style);
  // One command may run several compilers, and their reports follow one another.
  const target = record.target === undefined ? "" : style.dim(` (${record.target})`);
  return [first + target, ...rest, ...warnings];
}

export function forecastLines(forecast: Forecast, style: Style): string[] {
  const { basis } = forecast;
  const causes = forecast.causes.map((cause): Cause => ({
    ...cause,
    note: cause.extent && EXTENTS[cause.extent],
    cameOutSame: 0,
    verdict: "needed",
  }));
  return [
    (forecast.errors ? style.red : style.bold)(forecastHeadline(forecast)),
    ...causeLines(groupCauses(causes), style, ({ note }) => [note]),
    ...ignoredLines(forecast.ignored, style),
    ...(basis ? [style.dim(`  From build ${basis.build} (${basis.tool}). ${NOT_FORECAST}`)] : []),
  ];
}

function ignoredLines(ignored: Ignored[], style: Style): string[] {
  return limited(describeAllIgnored(ignored), 3).map((text) => style.dim(`  No effect: ${text}`));
}

/** What `why` prints of a whole build: more causes, each with its meaning and its modules. */
export function detailLines(record: BuildRecord, style: Style): string[] {
  const details = (cause: Cause): (string | undefined)[] => [
    whyItMatters(cause),
    cause.note,
    cause.fix,
    limited(ownFirst(cause.modules), 3, unitOf(record.tool)).join(", ") || undefined,
  ];
  const ignored = describeAllIgnored(record.ignored, (one) => `${describeIgnored(one)}: ${describeChange(one)}`);
  const outputs = record.outputs.filter(({ change }) => change !== "same");
  const notes = [describeSharing(record), describePhases(record), describeOutputs(record)].filter(
    (note) => note !== undefined,
  );
  return [
    headlineOf(record, style),
    style.dim(`  ${describeOrigin(record)}`),
    ...causeLines(groupCauses(record.causes, 20), style, details),
    ...staleLines(record, style),
    ...limited(ignored, 20).map((text) => style.plain(`  No effect: ${text}`)),
    ...notes.map((note) => style.plain(`  ${note}`)),
    ...limited(outputs, 20, "file").map((item) =>
      style.dim(
        `    ${typeof item === "string" ? item : `${item.change.padEnd(7)}  ${item.file}  ${formatBytes(item.bytes)}`}`,
      ),
    ),
    ...downloadLines(record, style, 20),
  ];
}

/** The total and the advice, and with `most`, that many files with their chains. */
function downloadLines({ downloads }: BuildRecord, style: Style, most?: number): string[] {
  if (!downloads?.files.length) return [];
  const files = (most === undefined ? [] : limited(downloads.files, most, "file")).flatMap((item) =>
    typeof item === "string"
      ? [item]
      : [`${item.file}  ${describeWeight(item)}`, `  ${describeDownload(downloads, item)}`],
  );
  return [
    (most === undefined ? style.dim : style.plain)(`  ${describeDownloads(downloads)}`),
    ...files.map((text) => style.dim(`    ${text}`)),
    ...(downloads.advice ?? []).flatMap((advice) => [
      style.yellow(`  ${describeOutputProblem(advice)}`),
      style.dim(`    ${advice.fix}`),
    ]),
  ];
}

/** The modules behind a key's count, where the sentence has not named them. */
export function readerLines({ compiled, resolved }: Readers, unit: WorkUnit, style: Style): string[] {
  const list = (title: string, modules: string[]): string[] =>
    modules.length < 2
      ? []
      : [`  ${title}`, ...limited(ownFirst(modules), 10, unit).map((item) => style.dim(`    ${item}`))];
  return [
    ...list(unit === "task" ? "Run with it:" : "Compiled with it:", compiled),
    ...list("Imports resolved with it:", resolved),
  ];
}

function ownFirst(modules: string[]): string[] {
  return modules.toSorted((a, b) => Number(a.includes("node_modules/")) - Number(b.includes("node_modules/")));
}

function headlineOf(record: BuildRecord, style: Style): string {
  return (record.status === "failed" ? style.red : style.bold)(headline(record));
}

function causeLines(groups: CauseGroup[], style: Style, details: (cause: Cause) => (string | undefined)[]): string[] {
  const rows = groups.map(({ title, causes, moduleCount, costMs }) => {
    const only = causes.length === 1 ? causes[0] : undefined;
    return {
      count: formatNumber(moduleCount),
      cost: formatMs(costMs),
      title,
      change: only ? describeChange(only, VALUE_LENGTH) : limited(causes.map(shortName), 3).join(", "),
      verdict: only && only.verdict !== "needed" ? describeVerdict(only) : "",
      details: only ? details(only).flatMap((detail) => (detail === undefined ? [] : printableLines(detail))) : [],
    };
  });
  const widest = (column: "count" | "cost" | "title"): number => Math.max(...rows.map((row) => row[column].length));
  return rows.flatMap((row) => {
    const figures = `  ${row.count.padStart(widest("count"))}  ${row.cost.padStart(widest("cost"))}  `;
    const gap = " ".repeat(Math.max(0, Math.min(widest("title"), WIDEST_TITLE) - row.title.length) + 3);
    const remarks = [style.plain(row.change), style.yellow(row.verdict)].filter(Boolean).join("   ");
    return [
      `${figures}${style.cyan(row.title)}${gap}${remarks}`.trimEnd(),
      ...row.details.map((detail) => `${" ".repeat(figures.length + 2)}${style.dim(detail)}`),
    ];
  });
}

function staleLines({ stale, tool }: BuildRecord, style: Style): string[] {
  return limited(stale, 5, "change").flatMap((item) => {
    if (typeof item === "string") return [style.yellow(`  May be stale: ${item}`)];
    const line = `  May be stale: ${formatCount(item.modules.length, unitOf(tool))} under ${describeSubject(item)}`;
    return [
      style.yellow(`${line}   ${describeChange(item, VALUE_LENGTH)}`),
      ...(item.fix ? printableLines(item.fix).map((text) => style.dim(`    ${text}`)) : []),
    ];
  });
}

/** The first items, and a count in place of the rest. A count never stands for one item. */
export function limited<Item>(items: readonly Item[], most: number, noun?: string): (Item | string)[] {
  if (items.length <= most + 1) return [...items];
  return [...items.slice(0, most), `and ${formatNumber(items.length - most)} more${noun ? ` ${noun}s` : ""}`];
}
