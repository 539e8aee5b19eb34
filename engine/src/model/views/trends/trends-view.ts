import { formatCount, formatMs, formatNumber } from "../../format.ts";
import { costOf } from "../../groups.ts";
import { sumOf } from "../../lists.ts";
import { subjectId, type BuildRecord, type Subject, type Verdict } from "../../record.ts";
import { formatHitRate, trendsOf, type CauseTrend, type Trends } from "../../trends.ts";
import { describeSubject, headline, sharedUnitOf } from "../../wording.ts";
import { causeNodeId } from "../causes.ts";
import { concerns } from "../focus.ts";
import type { PanelSelection, PanelTarget } from "../queries.ts";
import { some, type Some, someAs } from "../some.ts";
import { subjectTarget } from "../targets.ts";

interface TrendBar {
  build: number;
  label: string;
  ms: number;
  needlessMs: number;
  failed: boolean;
  /** From 0 to 1. Null for a build that failed or had no modules. */
  hitRate: number | null;
  /** What the selected subject cost in it. */
  selectedMs: number;
}

export interface TrendRow {
  title: string;
  note: string;
  /** Absent for a change that cost nothing. */
  cost?: { text: string; /** Of the costliest subject's cost. */ share: number; needlessShare: number };
  selected: boolean;
  target: PanelTarget;
}

export interface TrendsView {
  figures: { name: string; value: string; note: string }[];
  /** Oldest first. */
  bars: TrendBar[];
  chartTitle: string;
  /** Round times for the chart's lines. The last is its top. */
  ticks: { ms: number; label: string }[];
  /** The subject whose cost the bars show. */
  selected?: string;
  tables: { heading: string; empty: string; rows: Some<TrendRow> }[];
  hint?: string;
}

const MOST_BARS = 40;
const MOST_ROWS = 6;

const OTHER_KINDS = ["package", "tool", "tag", "expiry", "uncacheable", "cache", "unknown"] as const;

/** `records` are newest first. The chart ends at the newest, unless that would leave `build` out. */
export function trendsViewOf(records: readonly BuildRecord[], build: number, selection?: PanelSelection): TrendsView {
  const trends = trendsOf(records);
  const isSelected = (subject: Subject): boolean =>
    selection?.kind === "node"
      ? selection.id === causeNodeId(subject)
      : selection !== undefined &&
        concerns(subject, selection.kind === "module" ? { kind: "file", file: selection.path } : selection.subject);
  const place = records.findIndex(({ id }) => id === build);
  const first = place < MOST_BARS ? 0 : Math.min(place - MOST_BARS / 2, records.length - MOST_BARS);
  const bars = records
    .slice(first, first + MOST_BARS)
    .map((record) => barOf(record, isSelected))
    .reverse();
  const selected = trends.causes.filter(({ subject }) => isSelected(subject));
  const row = (subject: Subject, note: string): TrendRow => ({
    title: describeSubject(subject),
    note,
    selected: isSelected(subject),
    target: subjectTarget(subject),
  });
  const most = trends.causes[0]?.costMs || 1;
  const costRow = (trend: CauseTrend): TrendRow => ({
    ...row(trend.subject, noteOn(trend)),
    cost: { text: formatMs(trend.costMs), share: trend.costMs / most, needlessShare: trend.needlessMs / most },
  });
  const costliest = (heading: string, empty: string, ...kinds: Subject["kind"][]) => {
    const causes = trends.causes.filter(({ subject }) => kinds.includes(subject.kind));
    return { heading, empty, rows: someAs(causes, MOST_ROWS, costRow) };
  };
  const blocklisted = trends.blocklisted.map(({ subject, builds }) => {
    const skipped = trends.optionMetrics.find(
      ({ path }) => subjectId({ kind: "option", path }) === subjectId(subject),
    )?.skipped;
    return row(
      subject,
      `changed in ${formatCount(builds.length, "build")}${skipped ? ` · spared ${formatCount(skipped, "request")}` : ""}`,
    );
  });
  return {
    figures: figuresOf(trends, records),
    bars,
    chartTitle: `Time of each build${bars.length < records.length ? `, ${bars.length} of ${formatNumber(records.length)}` : ""}`,
    ticks: ticksUpTo(Math.max(1, ...bars.map(({ ms }) => ms))),
    ...(selected[0] && {
      selected:
        selected.length > 1 ? formatCount(selected.length, "selected cause") : describeSubject(selected[0].subject),
    }),
    tables: [
      costliest("Costliest keys", "No key has caused a rebuild.", "key"),
      costliest("Costliest options and variables", "No option or variable has caused a rebuild.", "option", "env"),
      {
        heading: "Blocklisted changes",
        empty: "No blocklisted option has changed.",
        rows: some(blocklisted, MOST_ROWS),
      },
      costliest("Costliest files", "No file has caused a rebuild.", "file", "glob"),
      costliest("Packages, tools and the cache", "None has caused a rebuild.", ...OTHER_KINDS),
    ],
    ...(records.length === 1 && {
      hint: "There is one build so far. Trends show as you change things and build again.",
    }),
  };
}

function noteOn({ builds, modules, needlessMs }: CauseTrend): string {
  return [
    formatCount(builds.length, "build"),
    ...(modules > 0 ? [`${formatNumber(modules)} rebuilt`] : []),
    ...(needlessMs > 0 ? [`${formatMs(needlessMs)} needless`] : []),
  ].join(" · ");
}

function figuresOf(trends: Trends, records: readonly BuildRecord[]): TrendsView["figures"] {
  const { builds, failed, durationMs, hitRate, needlessMs, blocklisted } = trends;
  const buildsWith = (wanted: Verdict) =>
    records.filter(({ causes }) => causes.some(({ verdict }) => verdict === wanted)).length;
  const [wholly, partly] = [buildsWith("needless"), buildsWith("partly-needless")];
  // What a partly needless cause wasted is not recorded, so the figure is a floor.
  const waste = [
    ...(wholly > 0 ? [`in ${formatCount(wholly, "build")}`] : []),
    ...(partly > 0 ? [`partly in ${wholly > 0 ? formatNumber(partly) : formatCount(partly, "build")}`] : []),
  ];
  return [
    {
      name: "Time building",
      value: formatMs(durationMs),
      note: `${formatCount(builds, "build")}${failed > 0 ? `, ${formatNumber(failed)} failed` : ""}`,
    },
    hitRate === null
      ? { name: "Hit rate", value: "unknown", note: `no ${sharedUnitOf(records)} in a build that passed` }
      : { name: "Hit rate", value: formatHitRate(hitRate), note: "from the cache" },
    {
      name: "Lost needlessly",
      value: formatMs(needlessMs),
      note: waste.join(", ") || "none recorded",
    },
    {
      name: "Blocklisted",
      value: formatNumber(sumOf(blocklisted, (change) => change.builds.length)),
      note: "changes let pass",
    },
  ];
}

function barOf(record: BuildRecord, isSelected: (subject: Subject) => boolean): TrendBar {
  const { hitRate, needlessMs } = trendsOf([record]);
  const [top, second] = record.causes;
  const label = [
    `Build ${record.id}: ${headline(record)}`,
    ...(top ? [`${describeSubject(top)}${second ? ` and ${formatNumber(record.causes.length - 1)} more` : ""}`] : []),
    ...(needlessMs > 0 ? [`${formatMs(needlessMs)} needless`] : []),
    ...(hitRate === null ? [] : [`hit rate ${formatHitRate(hitRate)}`]),
  ].join(" · ");
  return {
    build: record.id,
    label,
    ms: record.durationMs,
    needlessMs,
    failed: record.status === "failed",
    hitRate,
    selectedMs: costOf(record.causes.filter(isSelected)),
  };
}

function ticksUpTo(longest: number): TrendsView["ticks"] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(longest / 4)));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 4 >= longest) ?? 10);
  return Array.from({ length: Math.ceil(longest / step) + 1 }, (_, index) => ({
    ms: index * step,
    label: index === 0 ? "0" : step < 500 ? `${index * step} ms` : `${(index * step) / 1000} s`,
  }));
}
