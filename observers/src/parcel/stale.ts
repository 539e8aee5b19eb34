import { type Cause, subjectId } from "@culprit/engine/model";
import { idleCause } from "../causes.ts";
import { type Build, moduleOf } from "./build.ts";
import { deleteCacheFix, fileChanges, type Finding, valueChanges } from "./changes.ts";
import { type ParcelState, valueKey } from "./state.ts";

/** What changed under results that Parcel reused. It stays in the state, so the warning lasts as long as the fault. */
export function findStale(build: Build): Pick<ParcelState, "files" | "behind"> & { stale: Cause[] } {
  const { before, notes } = build;
  const files = { ...build.files };
  const behind: ParcelState["behind"] = {};
  const stale = new Map<string, Cause>();
  if (!before) return { files, behind, stale: [] };
  const warn = (finding: Finding, module: string | undefined): void => {
    const cause = stale.get(subjectId(finding)) ?? idleCause(finding);
    if (module !== undefined && !cause.modules.includes(module)) cause.modules.push(module);
    stale.set(subjectId(finding), cause);
  };
  const reported = new Set(notes.triggers.flatMap((trigger) => (trigger.kind === "file" ? trigger.file : [])));

  for (const request of notes.requests) {
    const isPart = request.type === "config" || request.type === "plugin";
    if (isPart || build.ran.has(request.id) || request.id in notes.waiting || request.id in before.waiting) continue;
    for (const input of build.inputsOf(request)) {
      if (input.kind === "env" || input.kind === "option") {
        const named = { kind: input.kind, name: input.name };
        const old = before.behind[request.id]?.[valueKey(named)] ?? before.values[valueKey(named)];
        if (old === undefined) continue;
        for (const change of valueChanges(build, named, old)) {
          behind[request.id] = { ...behind[request.id], [valueKey(named)]: old };
          const note = "Parcel compares it with an earlier value than the one that its cached results were made with.";
          warn({ ...change, note, fix: deleteCacheFix(build) }, moduleOf(request));
        }
      }
      if (input.kind !== "file" || reported.has(input.file)) continue;
      const { file } = input;
      const [old, now] = [before.files[file], build.files[file]];
      if (old?.hash === undefined || !now || now.hash === old.hash) continue;
      files[file] = old;
      const keptItsTime = old.modifiedAt === now.modifiedAt;
      // A watcher may be about to hear of it.
      if (now.hash === undefined || (!keptItsTime && notes.cache?.found === "memory")) continue;
      const advice = keptItsTime
        ? { note: "Its content changed and its timestamp did not.", fix: `Touch ${file} and build again.` }
        : { note: "Parcel's watcher did not report this file.", fix: deleteCacheFix(build) };
      for (const change of fileChanges(build, { file, event: "update" }))
        warn({ ...change, ...advice }, moduleOf(request));
    }
  }
  return { files, behind, stale: [...stale.values()].map((cause) => ({ ...cause, modules: cause.modules.sort() })) };
}
