// A history as a tree of builds, causes and modules, given out one level at a time.
import { describeOrigin } from "./build-wording.ts";
import { formatCount, formatNumber } from "./format.ts";
import { type CauseGroup, groupCauses } from "./groups.ts";
import type { BuildRecord, Cause, Diagnostic, Ignored, Subject } from "./record.ts";
import type { PanelPosition } from "./views/messages.ts";
import type { PanelTarget } from "./views/queries.ts";
import { subjectTarget } from "./views/targets.ts";
import {
  describeChange,
  describeCost,
  describeSubject,
  describeVerdict,
  describeWhyIgnored,
  headline,
  isOnlyTouched,
  shortName,
} from "./wording.ts";

const PAGE = { builds: 20, others: 100 };

/** A list in the tree. `from` skips the rows that an earlier page has shown. */
export type OutlinePlace = { from?: number } & (
  | { list: "builds" }
  | { list: "build" | "errors" | "ignored"; build: number }
  | { list: "causes"; build: number; group: number }
  | { list: "modules"; build: number; cause: number }
);

export interface OutlineItem {
  kind: "build" | "failed" | "group" | "cause" | "module" | "errors" | "error" | "ignored" | "all-ignored" | "more";
  /** Tells it from its siblings, also after later builds. */
  key: string;
  label: string;
  description?: string;
  tooltip?: string;
  children?: OutlinePlace;
  build?: number;
  target?: PanelTarget;
  position?: PanelPosition;
  /** The kind of a cause, and whether its work was needless. */
  about?: Subject["kind"];
  needless?: boolean;
}

/** `records` are newest first. A build that is gone has no rows. */
export function outlineOf(records: readonly BuildRecord[], place: OutlinePlace): OutlineItem[] {
  if (place.list === "builds") return page(records, place, buildItem);
  const record = records.find(({ id }) => id === place.build);
  if (!record) return [];
  switch (place.list) {
    case "build":
      return buildRows(record);
    case "errors":
      return page(record.errors ?? [], place, errorItem);
    case "ignored":
      return page(editsIgnored(record), place, (change, index) => ignoredItem(change, index, record));
    case "causes":
      return page(groupCauses(record.causes)[place.group]?.causes ?? [], place, (cause) => causeItem(cause, record));
    case "modules":
      return page(record.causes[place.cause]?.modules ?? [], place, (path) => moduleItem(path, record));
  }
}

function page<Row>(
  rows: readonly Row[],
  place: OutlinePlace,
  itemOf: (row: Row, index: number) => OutlineItem,
): OutlineItem[] {
  const from = place.from ?? 0;
  const to = from + (place.list === "builds" ? PAGE.builds : PAGE.others);
  const items = rows.slice(from, to).map(itemOf);
  if (rows.length <= to) return items;
  const label = `${formatNumber(rows.length - to)} more`;
  return [...items, { kind: "more", key: "more", label, children: { ...place, from: to } }];
}

const editsIgnored = ({ ignored }: BuildRecord): Ignored[] => ignored.filter((change) => !isOnlyTouched(change));

function buildItem(record: BuildRecord): OutlineItem {
  const { id, status, causes, errors = [] } = record;
  const hasRows = causes.length + errors.length + editsIgnored(record).length > 0;
  return {
    kind: status === "failed" ? "failed" : "build",
    key: `${id} ${record.startedAt}`,
    label: `Build ${id}`,
    description: headline(record),
    tooltip: `${headline(record)}\n${describeOrigin(record)}`,
    build: id,
    ...(hasRows && { children: { list: "build", build: id } }),
  };
}

function buildRows(record: BuildRecord): OutlineItem[] {
  const { id: build, errors = [] } = record;
  const rows = groupCauses(record.causes).map((group, index) => groupItem(group, index, record));
  if (errors.length > 0) {
    const label = formatCount(errors.length, "error");
    rows.unshift({ kind: "errors", key: "errors", label, children: { list: "errors", build } });
  }
  const ignored = editsIgnored(record);
  if (ignored.length > 0) {
    const description = ignored.slice(0, 5).map(shortName).join(", ");
    const children: OutlinePlace = { list: "ignored", build };
    rows.push({ kind: "all-ignored", key: "ignored", label: "No effect", description, children });
  }
  return rows;
}

function groupItem(
  { title, causes, moduleCount, costMs }: CauseGroup,
  index: number,
  record: BuildRecord,
): OutlineItem {
  const [only, another] = causes;
  if (only && !another) return causeItem(only, record);
  return {
    kind: "group",
    key: `group ${index}`,
    label: title,
    description: describeCost(moduleCount, costMs, record),
    children: { list: "causes", build: record.id, group: index },
  };
}

function causeItem(cause: Cause, record: BuildRecord): OutlineItem {
  const index = record.causes.indexOf(cause);
  const cost = describeCost(cause.modules.length, cause.costMs, record);
  const verdict = cause.verdict === "needed" ? undefined : describeVerdict(cause);
  return {
    kind: "cause",
    key: `cause ${index}`,
    label: shortName(cause),
    description: [cost, verdict, describeChange(cause)].filter(Boolean).join(" · "),
    tooltip: [describeSubject(cause), describeChange(cause), cost, verdict, cause.fix].filter(Boolean).join("\n"),
    build: record.id,
    target: subjectTarget(cause),
    about: cause.kind,
    needless: cause.verdict === "needless",
    ...(cause.modules.length > 0 && { children: { list: "modules", build: record.id, cause: index } }),
  };
}

function moduleItem(path: string, { id }: BuildRecord): OutlineItem {
  const cut = path.lastIndexOf("/");
  return {
    kind: "module",
    key: path,
    label: path.slice(cut + 1),
    description: path.slice(0, Math.max(0, cut)),
    tooltip: path,
    build: id,
    target: { kind: "module", path },
  };
}

function errorItem({ message, file, line, column = 1 }: Diagnostic, index: number): OutlineItem {
  return {
    kind: "error",
    key: `error ${index}`,
    label: message.split("\n", 1).join(""),
    tooltip: message,
    ...(file !== undefined && { description: file, target: { kind: "module", path: file } }),
    ...(line !== undefined && { position: { line, column } }),
  };
}

function ignoredItem(change: Ignored, index: number, { id }: BuildRecord): OutlineItem {
  return {
    kind: "ignored",
    key: `ignored ${index}`,
    label: shortName(change),
    description: describeWhyIgnored(change),
    tooltip: `${describeSubject(change)}\n${describeChange(change)}`,
    build: id,
    target: subjectTarget(change),
    about: change.kind,
  };
}
