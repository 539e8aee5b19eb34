import { SAVED_DURING_BUILD } from "../model/plugin-wording.ts";
import type { InputKind } from "./kind.ts";

/** A path that changed between a worker's read and the build's own look at it. Such a read never holds. */
export const outdatedInput: InputKind = {
  name: "outdated",
  fingerprint: () => "",
  changes: (file) => [{ kind: "file", file, change: "changed", note: SAVED_DURING_BUILD }],
  describe: (file) => ({ kind: "file", file }),
};
