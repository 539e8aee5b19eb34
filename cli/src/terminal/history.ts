import {
  type BuildRecord,
  describeSubject,
  describeTrends,
  formatCount,
  formatKeyPath,
  formatMs,
  formatNumber,
  groupCauses,
  sharedUnitOf,
  type Trends,
  unitOf,
} from "@culprit/engine/model";
import type { Style } from "./style.ts";

const MOST_ROWS = 10;

/** The sum first, then the builds, newest first, and what cost most. */
export function historyLines(builds: BuildRecord[], trends: Trends, style: Style): string[] {
  const section = (title: string, rows: string[][], most = MOST_ROWS): string[] => {
    if (rows.length === 0) return [];
    const rest = rows.length > most ? [style.dim(`  and ${formatNumber(rows.length - most)} more`)] : [];
    return ["", style.bold(title), ...aligned(rows.slice(0, most)).map(style.plain), ...rest];
  };
  return [
    style.bold(describeTrends(trends, builds)),
    ...section("Builds", builds.map(buildRow), Infinity),
    ...section(
      "Costliest causes",
      trends.causes.map(({ subject, builds: ids, modules, costMs, needlessMs }) => [
        formatMs(costMs),
        formatCount(ids.length, "build"),
        formatCount(modules, sharedUnitOf(builds)),
        `${describeSubject(subject)}${needlessMs > 0 ? `   needless: ${formatMs(needlessMs)}` : ""}`,
      ]),
    ),
    ...section(
      "Let pass by the blocklist",
      trends.blocklisted.map(({ subject, builds: ids }) => [
        formatCount(ids.length, "build"),
        describeSubject(subject),
      ]),
    ),
    ...section(
      "Invalidations by option",
      trends.optionMetrics.map(({ path, made, skipped }) => [
        `${formatNumber(made)} made`,
        `${formatNumber(skipped)} skipped`,
        formatKeyPath(path),
      ]),
    ),
  ];
}

function buildRow({ id, startedAt, tool, mode, target, status, modules, durationMs, causes }: BuildRecord): string[] {
  return [
    String(id),
    // Sweden writes local time as `2026-12-25 10:00`.
    new Date(startedAt).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" }),
    [tool !== "culprit" && tool, mode, target && `(${target})`].filter(Boolean).join(" "),
    status === "ok" ? `${formatNumber(modules.rebuilt.length)} of ${formatCount(modules.total, unitOf(tool))}` : status,
    formatMs(durationMs),
    groupCauses(causes, 2)
      .map(({ title }) => title)
      .join(", "),
  ];
}

/** Every column but the last is set to the right. */
function aligned(rows: string[][]): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = rows[0]?.slice(0, -1).map((_, column) => widthOf(column)) ?? [];
  return rows.map((row) => `  ${row.map((cell, column) => cell.padStart(widths[column] ?? 0)).join("  ")}`.trimEnd());
}
