import { compareBuilds, describeComparison, type InputDifference, type OutputDifference } from "../compare.ts";
import { formatBytes, formatCount, formatMs, formatNumber } from "../format.ts";
import type { DetailedRecord } from "../graph.ts";
import type { Subject } from "../record.ts";
import { sayChange } from "../change-sentences.ts";
import { say, type Sentence } from "../sentence.ts";
import { describeSubject, unitOf } from "../wording.ts";
import { subjectTarget } from "./messages.ts";
import { some, type Some } from "./overview.ts";
import type { PanelSelection } from "./queries.ts";

export interface DifferenceRow {
  name: string;
  difference: Sentence;
  selects?: PanelSelection;
}

export interface ComparisonView {
  /** The older first. */
  builds: [number, number];
  headline: string;
  caveats: string[];
  facts: { name: string; values: [string, string] }[];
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
    status === "failed"
      ? "failed"
      : formatBytes(outputs.reduce((sum, { bytes, change }) => sum + (change === "removed" ? 0 : bytes), 0)),
};

export function comparisonOf(one: DetailedRecord, other: DetailedRecord): ComparisonView {
  const [before, after] = one.id < other.id ? [one, other] : [other, one];
  const comparison = compareBuilds(before, after);
  const ids = { before: before.id, after: after.id };
  const section = <Item>(heading: string, all: Item[], rowOf: (item: Item, builds: Ids) => DifferenceRow) => {
    const { items, more } = some(all, MOST_ROWS);
    return all.length === 0 ? [] : [{ heading, rows: { items: items.map((item) => rowOf(item, ids)), more } }];
  };
  return {
    builds: [before.id, after.id],
    headline: describeComparison(comparison),
    caveats: comparison.caveats,
    facts: Object.entries(FACTS).map(([name, of]) => ({ name, values: [of(before), of(after)] })),
    sections: [
      ...HEADINGS.flatMap(([kind, heading]) =>
        section(
          heading,
          comparison.inputs.filter((input) => input.kind === kind),
          inputRow,
        ),
      ),
      ...section("Outputs", comparison.outputs, outputRow),
    ],
  };
}

type Ids = Record<"before" | "after", number>;

function inputRow(input: InputDifference, ids: Ids): DifferenceRow {
  return {
    name: describeSubject(input),
    difference: input.onlyIn ? say`only used in build ${ids[input.onlyIn]}` : sayChange(input),
    selects: input.kind === "file" ? { kind: "module", path: input.file } : subjectTarget(input),
  };
}

function outputRow({ name, before, after }: OutputDifference, ids: Ids): DifferenceRow {
  if (!before || !after) return { name, difference: say`only in build ${before ? ids.before : ids.after}` };
  const growth = after.bytes - before.bytes;
  const size =
    growth === 0
      ? "other content of the same size"
      : `${formatBytes(Math.abs(growth))} ${growth > 0 ? "larger" : "smaller"}`;
  return { name, difference: say`${size}, ${formatBytes(after.bytes)}` };
}
