import type { KeyPath } from "./json.ts";

/** The note of an `uncacheable` cause where the plugin did not opt out, but failed. */
export const RETRIED = "It failed in the last build, and a plugin's failure is never cached.";

export const SAVED_DURING_BUILD = "It changed while the last build was reading it.";

/** Said of an option that changed though nothing that its script config reads has. */
export function unsteadyOption(file: string, uses: readonly string[], path: KeyPath): { note: string; fix: string } {
  return {
    note: `Nothing that ${file} reads has changed.`,
    fix: `${file} uses ${uses.join(" and ")}, so this option can differ on every run. If its old value would do, add "${path.join(".")}" to optionInvalidation.blocklist.`,
  };
}
