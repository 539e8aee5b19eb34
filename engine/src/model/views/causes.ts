import { groupCauses, type CauseGroup } from "../groups.ts";
import { subjectId, type BuildRecord, type Subject } from "../record.ts";

/** As many as there are groups. The style sheet has a colour for each. */
export const CAUSE_COLOURS = 5;

/** How a cause is told from the others. The number does for those who cannot see the colour. */
export interface CauseMark {
  id: string;
  /** 1 is the costliest. */
  number: number;
  colour: number;
}

export interface MarkedGroup extends CauseGroup {
  mark: CauseMark;
}

export function causeNodeId(subject: Subject): string {
  return `cause:${subjectId(subject)}`;
}

export function markedGroups(record: BuildRecord): MarkedGroup[] {
  return groupCauses(record.causes, CAUSE_COLOURS).map((group, index) => {
    const [first, second] = group.causes;
    const id = first && !second ? causeNodeId(first) : `causes:${group.title}`;
    return { ...group, mark: { id, number: index + 1, colour: index } };
  });
}

export function isNeedless({ causes }: CauseGroup): boolean {
  return causes.every(({ verdict }) => verdict === "needless");
}
