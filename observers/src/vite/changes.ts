import type { Change } from "@culprit/engine/model";
import { installedPackageOf, isInstalled } from "@culprit/engine/system";
import { BASELINE } from "../causes.ts";
import { diffFacts } from "../hashed/facts.ts";
import type { ViteNotes } from "./notes.ts";
import { identityOf, type ViteState } from "./state.ts";

export const UNOBSERVED: Change = {
  kind: "cache",
  name: "unobserved",
  note: "Vite has optimised dependencies unobserved since the last record, so there are no verdicts.",
};

export function isOutOfStep({ found }: ViteNotes, before: ViteState | undefined): boolean {
  return before !== undefined && typeof found === "object" && identityOf(found) !== before.identity;
}

/** Why Vite bundled, or tried to. It always bundles all dependencies together. */
export function whyOptimized(notes: ViteNotes, before: ViteState | undefined, after: ViteState): Change[] {
  const { found } = notes;
  if (!before) return [{ kind: "cache", name: found === "nothing" ? "empty" : "unobserved", note: BASELINE }];
  if (notes.isForced) return [{ kind: "cache", name: "disabled", note: "Vite was forced to optimise again." }];
  if (found === "damaged") return [{ kind: "cache", name: "corrupt" }];
  if (found === "nothing") return [missingCache(notes, before)];
  if (isOutOfStep(notes, before)) return [UNOBSERVED];
  if (!notes.isStart) return newImports(before, after);
  if (before.root !== after.root) return [{ kind: "cache", name: "moved", note: "Vite hashes the path of its root." }];

  const config = diffFacts(before.config, after.config);
  const { lockfile, facts } = after.installed;
  // Vite never read of a new package by name: it is the lockfile that tells it.
  const installed = diffFacts(before.installed.facts, facts).map((change) =>
    change.kind === "package" && lockfile ? { ...change, file: lockfile } : change,
  );
  if (config.length === 0 && before.configHash !== after.configHash)
    config.push({ kind: "option", path: [], change: "changed", note: "Only the order of plugins or keys differs." });
  if (installed.length === 0 && before.lockfileHash !== after.lockfileHash && lockfile)
    installed.push({ kind: "file", file: lockfile, change: "changed" });
  return [...config, ...installed];
}

function missingCache({ folder }: ViteNotes, { identity }: ViteState): Change {
  if (identity === undefined) return { kind: "cache", name: "empty", note: "The last attempt failed, and left none." };
  const note = "It lies in node_modules, which `npm ci` deletes. Vite also deletes it before it optimises again.";
  return { kind: "cache", name: "cleared", ...(isInstalled(folder) && { note }) };
}

function newImports(before: ViteState, after: ViteState): Change[] {
  const known = new Set(before.dependencies.flatMap(({ ids }) => ids));
  return after.dependencies.flatMap(({ module, ids }) =>
    ids
      .filter((id) => !known.has(id))
      .map((id): Change => {
        const note = `The server met its first import of "${id}", and bundled all dependencies again.`;
        return { kind: "package", name: installedPackageOf(module)?.name ?? id, change: "added", note };
      }),
  );
}
