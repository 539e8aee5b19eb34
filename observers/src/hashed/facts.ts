import { type Change, type Json, type Subject, subjectId } from "@culprit/engine/model";

/** One ingredient of a hash that a tool keeps its cache by. It is stored, so it holds no secret. */
export interface Fact {
  subject: Subject;
  /** Differs whenever the tool sees a difference. */
  print: string;
  /** What a record shows of it. */
  value?: Json;
  note?: string;
}

export function diffFacts(before: readonly Fact[], after: readonly Fact[]): Change[] {
  const byId = (facts: readonly Fact[]) => new Map(facts.map((fact) => [subjectId(fact.subject), fact]));
  const [old, now] = [byId(before), byId(after)];
  return [...new Map([...old, ...now])].flatMap(([id, { subject, note }]): Change[] => {
    const [was, is] = [old.get(id), now.get(id)];
    if (was?.print === is?.print) return [];
    const values = JSON.stringify(was?.value) !== JSON.stringify(is?.value) && {
      ...(was?.value !== undefined && { before: was.value }),
      ...(is?.value !== undefined && { after: is.value }),
    };
    return [{ ...subject, change: !was ? "added" : is ? "changed" : "removed", ...values, ...(note && { note }) }];
  });
}
