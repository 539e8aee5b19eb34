import { sayChange, sayRecurrence, sayRemarks } from "../change-sentences.ts";
import { explainKey } from "../explain-key.ts";
import { formatBytes, formatCount, formatMs } from "../format.ts";
import { costOf } from "../groups.ts";
import { bytesIn } from "../lists.ts";
import { isSameSeries, subjectId, type BuildRecord, type Cause, type Change, type Subject } from "../record.ts";
import { say, type Sentence } from "../sentence.ts";
import { whyItMatters } from "../significance.ts";
import {
  describeChange,
  describeCost,
  describeRisk,
  describeSubject,
  describeWhyIgnored,
  formatBeforeAndAfter,
  shortName,
  unitOf,
} from "../wording.ts";
import { causeNodeId, type MarkedGroup } from "./causes.ts";
import type { Details } from "./details.ts";
import { concerns } from "./focus.ts";
import { outputsHolding, type Scene } from "./scene.ts";
import { linkSection, moduleSection, textSection } from "./sections.ts";
import { opensOf, subjectTarget } from "./targets.ts";

const LONGEST_VALUE = 400;

export function causesDetails(scene: Scene, history: BuildRecord[], causes: Cause[], groups: MarkedGroup[]): Details {
  const [cause, another] = causes;
  const group = groups.length === 1 ? groups[0] : undefined;
  const mark = group && { mark: group.mark };
  const paths = [...new Set(causes.flatMap(({ modules }) => modules))];
  const cost = sayCost(scene, causes, paths);
  const slowest = moduleSection(scene, paths.length > 1 ? "Slowest rebuilt" : "Rebuilt", paths);
  if (!cause || another) {
    const members = causes.map((each) => ({
      label: describeSubject(each),
      note: formatMs(each.costMs),
      selects: { kind: "node" as const, id: causeNodeId(each) },
    }));
    return {
      kind: "causes",
      title: group?.causes.length === causes.length ? group.title : formatCount(causes.length, "cause"),
      ...mark,
      sections: [...textSection("What it cost", cost), ...linkSection("Costliest first", members), ...slowest],
    };
  }
  const target = opensOf(cause);
  const values = valuesOf(cause);
  const meaning = whyItMatters(cause);
  return {
    kind: "cause",
    title: shortName(cause),
    ...mark,
    ...(target && "file" in cause && cause.file !== undefined && { opens: { label: cause.file, target } }),
    ...(hasDiff(cause) && { changed: subjectTarget(cause) }),
    ...(values && { values }),
    sections: [
      ...textSection("What changed", values || describeChange(cause) === "" ? [] : [sayChange(cause)]),
      ...textSection("Why it matters", meaning ? [say`${meaning}`] : []),
      ...textSection("What it cost", [...cost, ...sayRemarks(cause)]),
      ...textSection("History", sayHistory(scene, history, cause)),
      ...slowest,
    ],
  };
}

/** A key, option or file that rebuilt nothing in this build. */
export function bystanderDetails(scene: Scene, history: BuildRecord[], subject: Subject): Details {
  const { record } = scene;
  const stale = record.stale.find((change) => concerns(change, subject));
  if (stale) return staleDetails(scene, stale);
  const ignored = record.ignored.find((change) => concerns(change, subject));
  const values = ignored && valuesOf(ignored);
  const file = "file" in subject ? subject.file : undefined;
  const path = "path" in subject ? subject.path : subject.kind === "env" ? [subject.name] : [];
  const earlier = history.filter((build) => build.id < record.id && isSameSeries(build, record));
  const key = file === undefined ? undefined : explainKey(record, earlier, file, path);
  const now = ignored
    ? say`It changed, and cost nothing: ${describeWhyIgnored(ignored)}.`
    : say`It caused no work in build ${record.id}.`;
  const isSaidAlready = ignored && key?.readers.requests.length === 0;
  return {
    kind: ignored ? "no effect" : subject.kind,
    title: shortName(subject),
    ...(file !== undefined && { opens: { label: file, target: subjectTarget(subject) } }),
    ...(values && { values }),
    sections: [
      ...textSection("In this build", [now]),
      ...textSection("Readers and history", isSaidAlready ? [] : (key?.sentences ?? [])),
      ...moduleSection(scene, record.tool === "turbo" ? "Read to run" : "Read to compile", key?.readers.compiled ?? []),
    ],
  };
}

function staleDetails(scene: Scene, risk: Cause): Details {
  const target = opensOf(risk);
  const values = valuesOf(risk);
  return {
    kind: "stale risk",
    title: shortName(risk),
    ...(target && "file" in risk && risk.file !== undefined && { opens: { label: risk.file, target } }),
    ...(values && { values }),
    sections: [
      ...textSection("In this build", [
        say`${describeRisk(risk, scene.record)}.`,
        ...sayRemarks({ ...risk, verdict: "needed" }),
      ]),
      ...moduleSection(scene, "Reused", risk.modules),
    ],
  };
}

function hasDiff(change: Change): boolean {
  return change.kind === "file" ? !change.byTimestamp : valuesOf(change) !== undefined;
}

function valuesOf(change: Change): Details["values"] {
  const values = formatBeforeAndAfter(change, LONGEST_VALUE);
  return values.before === undefined && values.after === undefined ? undefined : values;
}

function sayCost(scene: Scene, causes: Cause[], paths: string[]): Sentence[] {
  const { record } = scene;
  const ms = costOf(causes);
  const news = paths.filter((path) => !scene.cameOutSame.has(path));
  const names = new Set(news.flatMap((path) => scene.modules.get(path)?.outputs ?? []));
  const changed = outputsHolding(scene, news)
    .flatMap(({ outputs }) => outputs)
    .filter(({ name, change }) => names.has(name) && change !== "same");
  const bytes = formatBytes(bytesIn(changed));
  const units = `${unitOf(record.tool)}s`;
  return [
    say`${describeCost(paths.length, ms, record)} of ${formatMs(record.durationMs)}`,
    ...(changed.length > 0
      ? [say`Its ${units} are in ${formatCount(changed.length, "changed output")}, ${bytes}`]
      : []),
  ];
}

function sayHistory({ record }: Scene, history: BuildRecord[], cause: Cause): Sentence[] {
  const id = subjectId(cause);
  const builds = history.filter((build) => isSameSeries(build, record));
  const times = builds.flatMap(({ causes }) => causes.find((each) => subjectId(each) === id) ?? []);
  return builds.length > 1 ? [sayRecurrence(times.length, builds.length, costOf(times))] : [];
}
