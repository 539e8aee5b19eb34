import type { AnswerTo, PanelQuery } from "@culprit/engine/model";
import { useEffect, useState } from "preact/hooks";
import type { Host } from "./host.ts";

export interface Asked<Answer> {
  answer?: Answer;
  error?: string;
  /** The answer is still that to an earlier query, and stays up so that nothing flickers. */
  waiting: boolean;
}

/** Asks again when the query or `revision` changes. An answer that comes too late is dropped. */
export function useAnswer<Query extends PanelQuery>(
  host: Host,
  query: Query | undefined,
  revision: number,
): Asked<AnswerTo<Query>> {
  const key = JSON.stringify([query, revision]);
  const [last, setLast] = useState<{ key?: string; answer?: AnswerTo<Query>; error?: string }>({});
  useEffect(() => {
    if (!query) return setLast({});
    let isWanted = true;
    host.ask(query).then(
      (answer) => isWanted && setLast({ key, answer }),
      (error: Error) => isWanted && setLast({ key, error: error.message }),
    );
    return () => {
      isWanted = false;
    };
  }, [host, key]);
  return query ? { ...last, waiting: last.key !== key } : { waiting: false };
}
