import type { InputKind } from "./kind.ts";

/** Stands for what cannot be recorded. Its reader stores its reason as the fingerprint, which therefore never holds. */
export const uncacheableInput: InputKind = {
  name: "uncacheable",
  fingerprint: () => "",
  changes: (name, reason) => [{ kind: "uncacheable", name, note: reason }],
  describe: (name) => ({ kind: "uncacheable", name }),
};
