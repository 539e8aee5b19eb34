import type { Change } from "../model/index.ts";
import { RETRIED } from "../model/plugin-wording.ts";
import type { InputKind } from "./kind.ts";

/** A plugin may fail for a reason that no input shows. Its reader stores a fingerprint that never holds. */
export const retryInput: InputKind = {
  name: "retry",
  fingerprint: () => "",
  changes: (name) => [{ kind: "uncacheable", name, note: RETRIED }],
  describe: (name) => ({ kind: "uncacheable", name }),
};

/** Trying again is a cause only where nothing else changed. */
export function withoutRetries(changes: Change[]): Change[] {
  const others = changes.filter(({ note }) => note !== RETRIED);
  return others.length > 0 ? others : changes;
}
