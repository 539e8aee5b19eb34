import { describeSharing } from "../build-wording.ts";
import { formatCount } from "../format.ts";
import { costOf } from "../groups.ts";
import type { BuildRecord, Cause, Diagnostic, Phase } from "../record.ts";
import {
  describeChange,
  describeCost,
  describeRisk,
  describeSubject,
  describeVerdict,
  describeWhyIgnored,
  headline,
  isOnlyTouched,
  shortName,
  unitOf,
  valuesDescribed,
  type WorkUnit,
} from "../wording.ts";
import { isNeedless, markedGroups, type CauseMark, type MarkedGroup } from "./causes.ts";
import type { PanelTarget } from "./queries.ts";
import { some, type Some, someAs } from "./some.ts";
import { opensOf, subjectTarget } from "./targets.ts";

export interface CauseItem {
  mark: CauseMark;
  title: string;
  /** In words; `values` has the same as two values, where there are two. */
  change: string;
  values?: { before: string; after: string };
  cost: string;
  /** Of the build's time, from 0 to 1. */
  share: number;
  /** Unless all of it was needed. */
  verdict?: string;
  needless: boolean;
  /** A sentence of advice. */
  fix?: string;
  /** Says so where it rests on a known list of keys. */
  inferred?: string;
  /** What a click opens, for a single cause that is written in a file. */
  opens?: PanelTarget;
}

interface IgnoredItem {
  title: string;
  change: string;
  why: string;
  target: PanelTarget;
}

/** An input that changed under work which an observed tool reused. */
export interface StaleItem extends IgnoredItem, Pick<CauseItem, "fix" | "inferred"> {}

/** The answer to "why did that rebuild?". It needs no graph, so it comes first. */
export interface Overview {
  build: number;
  /** `Build 12 against build 11 · production`. */
  label: string;
  state: "failed" | "first" | "rebuilt" | "nothing";
  headline: string;
  unit: WorkUnit;
  /** An exported record has no project to build. */
  canBuild: boolean;
  /** The rest of the headline's sentence, in three parts so that the name can take its cause's colour. */
  reason?: { before: string; name: string; after: string; mark?: CauseMark };
  phases: Phase[];
  causes: CauseItem[];
  stale: Some<StaleItem>;
  ignored: Some<IgnoredItem>;
  touched?: string;
  /** What came from the shared cache, and went to it. */
  sharing?: string;
  errors: Some<Diagnostic>;
}

export function overviewOf(record: BuildRecord, canBuild: boolean): Overview {
  const groups = markedGroups(record);
  const state = stateOf(record);
  const reason = state === "failed" ? undefined : reasonOf(record, groups);
  const against = record.previous === null ? "" : ` against build ${record.previous}`;
  // An install or a checkout touches hundreds of files, and none of them is news.
  const edited = record.ignored.filter((change) => !isOnlyTouched(change));
  const touched = record.ignored.length - edited.length;
  const sharing = describeSharing(record);
  return {
    build: record.id,
    label: [`Build ${record.id}${against}`, record.tool !== "culprit" && record.tool, record.mode, record.target]
      .filter(Boolean)
      .join(" · "),
    state,
    headline: headline(record),
    unit: unitOf(record.tool),
    canBuild,
    ...(reason && { reason }),
    phases: record.phases,
    causes: groups.map((group) => causeItem(group, record)),
    stale: someAs(record.stale, 5, (risk) => ({
      title: describeSubject(risk),
      change: describeChange(risk, 28),
      why: describeRisk(risk, record),
      target: subjectTarget(risk),
      ...remarksOn(risk),
    })),
    ignored: someAs(edited, 5, (change) => ({
      title: describeSubject(change),
      change: describeChange(change, 28),
      why: describeWhyIgnored(change),
      target: subjectTarget(change),
    })),
    ...(touched > 0 && { touched: `${formatCount(touched, "file")} touched, with the same content` }),
    ...(sharing && { sharing }),
    errors: some(record.errors ?? [], 10),
  };
}

function remarksOn({ fix, inferred }: Cause): Pick<CauseItem, "fix" | "inferred"> {
  return { ...(fix !== undefined && { fix }), ...(inferred && { inferred: "inferred: the read was not seen" }) };
}

export function stateOf(record: BuildRecord): Overview["state"] {
  if (record.status === "failed") return "failed";
  if (record.previous === null) return "first";
  return record.causes.length === 0 && record.modules.rebuilt.length === 0 ? "nothing" : "rebuilt";
}

function reasonOf(record: BuildRecord, groups: MarkedGroup[]): Overview["reason"] {
  const [top] = groups;
  if (!top) {
    const [first, second] = record.ignored.filter((change) => !isOnlyTouched(change));
    if (!first) return undefined;
    return {
      before: ", though ",
      name: shortName(first),
      after: second ? " and more changed" : ` ${happening(first)}`,
    };
  }
  const total = costOf(groups);
  const extent = groups.length === 1 ? "" : top.costMs > total / 2 ? "mostly " : "partly ";
  const [cause, another] = top.causes;
  const { mark } = top;
  if (!cause || another)
    return {
      before: top.title.endsWith("causes") ? `, ${extent}because of ` : `, ${extent}because `,
      name: top.title,
      after: "",
      mark,
    };
  if (["cache", "unknown", "tag", "expiry", "uncacheable", "glob"].includes(cause.kind)) {
    return { before: extent ? `; ${extent}down to: ` : ": ", name: describeSubject(cause), after: "", mark };
  }
  return { before: `, ${extent}because `, name: shortName(cause), after: ` ${happening(cause)}`, mark };
}

function happening(change: BuildRecord["ignored"][number] | Cause): string {
  const place = ["key", "option", "env"].includes(change.kind) && "file" in change ? change.file : undefined;
  if (change.change === "added") return place ? `was added to ${place}` : "was added";
  if (change.change === "removed") return place ? `was removed from ${place}` : "was removed";
  return place ? `changed in ${place}` : "changed";
}

function causeItem(group: MarkedGroup, record: BuildRecord): CauseItem {
  const item = {
    mark: group.mark,
    title: group.title,
    cost: describeCost(group.moduleCount, group.costMs, record),
    share: Math.min(1, group.costMs / Math.max(1, record.durationMs)),
    needless: isNeedless(group),
  };
  const [cause, another] = group.causes;
  if (!cause || another) {
    const { items, more } = some(group.causes, 3);
    return { ...item, change: `${items.map(shortName).join(", ")}${more > 0 ? ", …" : ""}` };
  }
  const values = valuesDescribed(cause);
  const opens = opensOf(cause);
  return {
    ...item,
    change: describeChange(cause),
    ...(values && { values }),
    ...(cause.verdict !== "needed" && { verdict: describeVerdict(cause) }),
    ...remarksOn(cause),
    ...(opens && { opens }),
  };
}
