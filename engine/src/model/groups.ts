import { formatCount } from "./format.ts";
import { sumOf } from "./lists.ts";
import type { Cause } from "./record.ts";
import { describeSubject } from "./wording.ts";

/** One cause, or many that are shown as one event. */
export interface CauseGroup {
  title: string;
  /** Costliest first. */
  causes: Cause[];
  /** Distinct modules: two causes may share one. */
  moduleCount: number;
  costMs: number;
}

/** Gives the causes that belong together one id, and a title for any number of them. */
type Fold = (cause: Cause) => { id: string; title: (causes: Cause[]) => string } | undefined;

const changed = (count: number, noun: string): string => `${formatCount(count, noun)} changed`;

/** In the order of how little is lost by folding: a key or an option is the news that users came for. */
const FOLDS: Fold[] = [
  ({ kind }) => (kind === "package" ? { id: kind, title: ({ length }) => changed(length, "package") } : undefined),
  ({ kind }) =>
    kind === "file" || kind === "glob"
      ? {
          id: "file",
          title: (causes) => changed(new Set(causes.map((one) => "file" in one && one.file)).size, "file"),
        }
      : undefined,
  (cause) => {
    if (cause.kind === "key") {
      return { id: `key ${cause.file}`, title: ({ length }) => `${changed(length, "key")} in ${cause.file}` };
    }
    if (cause.kind !== "option" && cause.kind !== "env" && cause.kind !== "tool") return undefined;
    return { id: cause.kind, title: ({ length }) => changed(length, cause.kind === "env" ? "variable" : cause.kind) };
  },
];

/** At most `limit` groups, costliest first, that hold every cause once. Folds no more than it must. */
export function groupCauses(causes: readonly Cause[], limit = 5): CauseGroup[] {
  let groups = causes.map((cause) => groupOf([cause], describeSubject(cause)));
  for (const fold of FOLDS) if (groups.length > limit) groups = folded(groups, fold);
  groups.sort((a, b) => b.costMs - a.costMs);
  if (groups.length <= limit) return groups;
  const rest = groups.splice(Math.max(0, limit - 1)).flatMap((group) => group.causes);
  return [...groups, groupOf(rest, formatCount(rest.length, groups.length > 0 ? "other cause" : "cause"))];
}

function folded(groups: CauseGroup[], fold: Fold): CauseGroup[] {
  const kept: CauseGroup[] = [];
  const alike = new Map<string, { title: (causes: Cause[]) => string; members: CauseGroup[] }>();
  for (const group of groups) {
    const kind = group.causes[0] && fold(group.causes[0]);
    if (!kind) kept.push(group);
    else if (alike.has(kind.id)) alike.get(kind.id)?.members.push(group);
    else alike.set(kind.id, { title: kind.title, members: [group] });
  }
  for (const { title, members } of alike.values()) {
    const causes = members.flatMap((group) => group.causes);
    kept.push(...(members.length === 1 ? members : [groupOf(causes, title(causes))]));
  }
  return kept;
}

function groupOf(causes: Cause[], title: string): CauseGroup {
  return {
    title,
    causes: causes.toSorted((a, b) => b.costMs - a.costMs),
    moduleCount: new Set(causes.flatMap((cause) => cause.modules)).size,
    costMs: costOf(causes),
  };
}

export function costOf(causes: readonly Pick<Cause, "costMs">[]): number {
  return sumOf(causes, ({ costMs }) => costMs);
}
