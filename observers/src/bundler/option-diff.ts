import { isBranch, isJsonObject, type Json, valueAt, type ValueChange, valueChange } from "@culprit/engine/model";
import { isSameOption } from "./options.ts";

/** The deepest options that differ. Lists are aligned, so that one inserted rule is one change. */
export function diffOptions(before: Json | undefined, after: Json | undefined, path: string[] = []): ValueChange[] {
  if (isSameOption(before, after)) return [];
  if (Array.isArray(before) && Array.isArray(after) && (isBranch(before) || isBranch(after))) {
    return aligned(before, after).flatMap(([old, now]) =>
      diffOptions(before[old], after[now], [...path, String(now < 0 ? old : now)]),
    );
  }
  if (!isJsonObject(before) || !isJsonObject(after)) return [valueChange(path, before, after)];
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...keys].flatMap((key) => diffOptions(valueAt(before, [key]), valueAt(after, [key]), [...path, key]));
}

/** What tells a rule, loader or plugin from its neighbours, whatever its options. */
function identityOf(item: Json | undefined): string {
  if (!isJsonObject(item)) return JSON.stringify(item);
  return JSON.stringify(item.test ?? item.loader ?? Object.keys(item));
}

/** Pairs of indexes, in order; -1 on the side that lacks the item. It is the pairing that keeps most alike. */
function aligned(before: Json[], after: Json[]): [number, number][] {
  const likeness = (old: number, now: number): number => {
    if (isSameOption(before[old], after[now])) return 100;
    return identityOf(before[old]) === identityOf(after[now]) ? 10 : 1;
  };
  const width = after.length + 1;
  const scores = new Uint32Array((before.length + 1) * width);
  const best = (old: number, now: number): number => scores[old * width + now] ?? 0;
  for (let old = before.length - 1; old >= 0; old--) {
    for (let now = after.length - 1; now >= 0; now--) {
      const paired = likeness(old, now) + best(old + 1, now + 1);
      scores[old * width + now] = Math.max(paired, best(old + 1, now), best(old, now + 1));
    }
  }
  const pairs: [number, number][] = [];
  for (let old = 0, now = 0; old < before.length || now < after.length;) {
    const hasBoth = old < before.length && now < after.length;
    if (hasBoth && best(old, now) === likeness(old, now) + best(old + 1, now + 1)) pairs.push([old++, now++]);
    else if (old < before.length && best(old, now) === best(old + 1, now)) pairs.push([old++, -1]);
    else pairs.push([-1, now++]);
  }
  return pairs;
}
