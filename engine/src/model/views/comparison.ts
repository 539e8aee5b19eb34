import { describePlace } from "../build-wording.ts";
import { compareBuilds, describeComparison, type InputDifference, type OutputDifference } from "../compare.ts";
import { formatBytes, formatCount, formatMs, formatNumber } from "../format.ts";
import type { DetailedRecord } from "../graph.ts";
import { bytesIn } from "../lists.ts";
import type { Subject } from "../record.ts";
import { sayChange } from "../change-sentences.ts";
import { say, type Sentence } from "../sentence.ts";
import { describeSubject, unitOf } from "../wording.ts";
import type { PanelSelection } from "./queries.ts";
import { type Some, someAs } from "./some.ts";
import { subjectTarget } from "./targets.ts";

interface DifferenceRow {
  name: string;
  difference: Sentence;
  selects?: PanelSelection;
}

export interface ComparisonView {
  names: [before: string, after: string];
  headline: string;
  caveats: string[];
  /** A lone value holds for both builds. */
  facts: { name: string; values: string[] }[];
  sections: { heading: string; rows: Some<DifferenceRow> }[];
}

const MOST_ROWS = 50;

const HEADINGS: [Subject["kind"], string][] = [
  ["key", "Keys"],
  ["option", "Options"],
  ["env", "Variables"],
  ["tool", "Tools"],
  ["package", "Packages"],
  ["file", "Sources"],
];

const FACTS: Record<string, (record: DetailedRecord) => string> = {
  Time: ({ durationMs }) => formatMs(durationMs),
  Rebuilt: ({ modules, tool }) =>
    `${formatNumber(modules.rebuilt.length)} of ${formatCount(modules.total, unitOf(tool))}`,
  Output: ({ outputs, status }) =>
    status === "failed" ? "failed" : formatBytes(bytesIn(outputs.filter(({ change }) => change !== "removed"))),
};

/** A build, and what to call it beside another: `build 12`, or its file's name. */
export interface NamedRecord {
  name: string;
  record: DetailedRecord;
}

export function numbered(record: DetailedRecord): NamedRecord {
  return { name: `build ${record.id}`, record };
}

export function comparisonOf(before: NamedRecord, after: NamedRecord, mostRows = MOST_ROWS): ComparisonView {
  const comparison = compareBuilds(before.record, after.record);
  const names = { before: before.name, after: after.name };
  const section = <Item>(heading: string, all: Item[], rowOf: (item: Item, names: Names) => DifferenceRow) => {
    return all.length === 0 ? [] : [{ heading, rows: someAs(all, mostRows, (item) => rowOf(item, names)) }];
  };
  // What both builds used comes first, since only there are both values known.
  const inputs = comparison.inputs.toSorted((a, b) => Number("onlyIn" in a) - Number("onlyIn" in b));
  const ofKind = (kind: Subject["kind"]) => inputs.filter((input) => input.kind === kind && !input.lineEndings);
  const hasGit = before.record.git ?? after.record.git;
  const checkouts = new Set([before, after].map(({ record }) => describePlace(record) || "unknown"));
  return {
    names: [before.name, after.name],
    headline: describeComparison(comparison),
    caveats: comparison.caveats,
    facts: [
      ...(hasGit ? [{ name: "Checkout", values: [...checkouts] }] : []),
      ...Object.entries(FACTS).map(([name, of]) => ({ name, values: [of(before.record), of(after.record)] })),
    ],
    sections: [
      ...HEADINGS.flatMap(([kind, heading]) => section(heading, ofKind(kind), inputRow)),
      ...section(
        "Line endings",
        inputs.filter(({ lineEndings }) => lineEndings),
        inputRow,
      ),
      ...section("Tasks", comparison.tasks, (task) => ({
        ...inputRow(task, names),
        ...(!task.onlyIn && { difference: say`another hash` }),
      })),
      ...section("Outputs", comparison.outputs, outputRow),
    ],
  };
}

/** `Build 3 → ci.json: 2 inputs differ`. */
export function comparisonTitle({ names: [before, after], headline }: ComparisonView): string {
  return `${before.replace(/^build (?=\d+$)/, "Build ")} → ${after}: ${headline}`;
}

type Names = Record<"before" | "after", string>;

function inputRow(input: InputDifference, names: Names): DifferenceRow {
  return {
    name: describeSubject(input),
    difference: input.onlyIn ? say`only used in ${names[input.onlyIn]}` : sayDifference(input),
    selects: input.kind === "file" ? { kind: "module", path: input.file } : subjectTarget(input),
  };
}

function sayDifference(input: InputDifference): Sentence {
  if (!input.lineEndings) return sayChange(input);
  const { before, after } = input.lineEndings;
  return before === after ? say`CRLF on other lines` : say`${before} → ${after}`;
}

function outputRow({ name, before, after }: OutputDifference, names: Names): DifferenceRow {
  if (!before || !after) return { name, difference: say`only in ${before ? names.before : names.after}` };
  const growth = after.bytes - before.bytes;
  const size =
    growth === 0
      ? "other content of the same size"
      : `${formatBytes(Math.abs(growth))} ${growth > 0 ? "larger" : "smaller"}`;
  return { name, difference: say`${size}, ${formatBytes(after.bytes)}` };
}
