/** Has `make` run once for each owner, which must not change afterwards. The result goes when its owner does. */
export function keptFor<Owner extends object, Value>(make: (owner: Owner) => Value): (owner: Owner) => Value {
  const kept = new WeakMap<Owner, Value>();
  return (owner) => {
    if (!kept.has(owner)) kept.set(owner, make(owner));
    return kept.get(owner) as Value;
  };
}

const MOST_ANSWERS = 256;

/** The same for an owner that is asked many questions. The oldest answer makes room for a new one. */
export function keptAnswers<Owner extends object, Value>(): (
  owner: Owner,
  question: unknown,
  make: () => Value,
) => Value {
  const answersOf = keptFor((_: Owner) => new Map<unknown, Value>());
  return (owner, question, make) => {
    const answers = answersOf(owner);
    if (!answers.has(question)) {
      answers.set(question, make());
      if (answers.size > MOST_ANSWERS) answers.delete(answers.keys().next().value);
    }
    return answers.get(question) as Value;
  };
}
