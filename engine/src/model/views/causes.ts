import { groupCauses, type CauseGroup } from "../groups.ts";
import { keptFor } from "../kept.ts";
import { subjectId, type BuildRecord, type Subject } from "../record.ts";

/** As many as there are groups. The style sheet has a colour for each. */
const CAUSE_COLOURS = 5;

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

export const markedGroups = keptFor((record: BuildRecord): MarkedGroup[] => {
  const groups = groupCauses(record.causes, CAUSE_COLOURS).map((group) => {
    const [first, second] = group.causes;
    return { group, id: first && !second ? causeNodeId(first) : `causes:${group.title}` };
  });
  const colours = coloursOf(groups.map(({ id }) => id));
  return groups.map(({ group, id }, index) => ({
    ...group,
    mark: { id, number: index + 1, colour: colours.get(id) ?? 0 },
  }));
});

/** A cause's colour follows from its id, so it holds across builds, unless two in one build want the same. */
function coloursOf(ids: string[]): Map<string, number> {
  const holders = new Map<number, string>();
  const displaced: string[] = [];
  for (const id of ids.toSorted()) {
    let hash = 0;
    // The count in `3 files changed` differs from build to build.
    for (const letter of id.replace(/^causes:[\d,]+/, "")) hash = (hash * 31 + letter.charCodeAt(0)) % 65_521;
    if (holders.has(hash % CAUSE_COLOURS)) displaced.push(id);
    else holders.set(hash % CAUSE_COLOURS, id);
  }
  for (let colour = 0; colour < CAUSE_COLOURS; colour++) {
    const id = holders.has(colour) ? undefined : displaced.shift();
    if (id !== undefined) holders.set(colour, id);
  }
  return new Map([...holders].map(([colour, id]) => [id, colour]));
}

export function isNeedless({ causes }: CauseGroup): boolean {
  return causes.every(({ verdict }) => verdict === "needless");
}
