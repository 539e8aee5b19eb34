import { bareSubject, type Change, type Subject } from "../record.ts";
import type { PanelTarget } from "./queries.ts";

/** The target for a subject, without the values and costs that a cause carries too. */
export function subjectTarget(from: Subject): PanelTarget {
  return { kind: "subject", subject: bareSubject(from) };
}

/** The target that opens a change's file, if it has one that is still there. */
export function opensOf(change: Change): PanelTarget | undefined {
  const isGone = (change.kind === "file" || change.kind === "glob") && change.change === "removed";
  return "file" in change && change.file !== undefined && !isGone ? subjectTarget(change) : undefined;
}
