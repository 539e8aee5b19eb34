// Parcel's triggers as changes, with the old and new values that Parcel does not keep.
import { type Cause, type Change, diffValues, type Json, valueChange } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import { keyChanges } from "../record/config-files.ts";
import type { Build } from "./build.ts";
import type { Trigger } from "./notes.ts";
import { type Named, valueKey } from "./state.ts";

export type Finding = Change & Pick<Cause, "fix">;
type FileTrigger = Extract<Trigger, { kind: "file" }>;

export function deleteCacheFix({ notes }: Build): string {
  return `Delete ${notes.cache?.folder ?? ".parcel-cache"} and build again.`;
}

/** What a trigger means for one request. */
export function changesOf(build: Build, trigger: Trigger, request: string): Finding[] {
  if (trigger.kind === "file") return fileChanges(build, trigger);
  if (trigger.kind === "always") return [{ kind: "uncacheable", name: uncacheableName(build, trigger.request) }];
  const key = valueKey(trigger);
  const old = { ...build.before?.values, ...build.before?.behind[request] }[key];
  if (old === undefined) return [{ ...subjectOf(build, trigger), change: "changed" }];
  const changes = valueChanges(build, trigger, old);
  if (changes.length > 0) return changes;
  const note = "It has not changed since the last build. Parcel still compares it with an earlier value.";
  return [{ ...subjectOf(build, trigger), note, fix: deleteCacheFix(build) }];
}

function subjectOf(build: Build, { kind, name }: Named): Change {
  if (kind === "option") return { kind, path: [name] };
  const file = build.envFileOf(name);
  return { kind, name, ...(file !== undefined && { file }) };
}

export function valueChanges(build: Build, named: Named, old: Json): Change[] {
  const now = build.values[valueKey(named)] ?? null;
  if (named.kind === "option")
    return diffValues(old ?? undefined, now ?? undefined, [named.name]).map((change) => ({
      kind: "option",
      ...change,
    }));
  const { path: _path, ...change } = valueChange([], old ?? undefined, now ?? undefined);
  return old === now ? [] : [{ ...subjectOf(build, named), ...change }];
}

export function fileChanges(build: Build, { file, event, key, pattern }: Omit<FileTrigger, "kind">): Change[] {
  const installed = installedPackageOf(file);
  if (installed) return [packageChange(build, installed)];
  const [old, now] = [build.before?.files[file], build.files[file]];
  const isOutput = build.notes.outputs.some((output) => output.file === file);
  if ((!now || isOutput) && event === "delete")
    return [{ kind: "file", file: deletedFolderOf(build, file) ?? file, change: "removed" }];
  // An editor that saves by renaming makes a file that was there all along look new.
  if (!old && event === "create")
    return [
      pattern === undefined
        ? { kind: "file", file, change: "added" }
        : { kind: "glob", pattern, file, change: "added" },
    ];
  const whole = { kind: "file", file, change: "changed" } as const;
  if (old?.hash === undefined || now?.hash === undefined) return [{ ...whole, byTimestamp: true }];
  if (old.hash === now.hash)
    return [{ ...whole, byTimestamp: true, note: "Its content is the same. Parcel goes by timestamps." }];
  if (old.value === undefined || now.value === undefined) {
    const plugin = pluginMadeOf(build, file);
    return [plugin === undefined ? whole : { kind: "tool", name: plugin, file, change: "changed" }];
  }
  const keys = keyChanges(file, old.value, now.value);
  if (keys.length === 0) return [{ ...whole, note: "No key has a new value. Parcel depends on the whole file." }];
  const others = keys.length > 1 ? " The keys that changed with this one share its modules and its verdict." : "";
  return keys
    .filter(({ path }) => key === undefined || path[0] === key)
    .map((change) => ({ ...change, note: `Parcel depends on all of ${file}, whichever key changes.${others}` }));
}

/** An output folder that was deleted is one cause, not one for each file in it. */
function deletedFolderOf({ notes }: Build, file: string): string | undefined {
  const wasDeleted = (folder: string): boolean =>
    notes.triggers.some((trigger) => trigger.kind === "file" && trigger.file === folder);
  return notes.outputFolders.find((folder) => file.startsWith(`${folder}/`) && wasDeleted(folder));
}

function packageChange({ before: last, notes }: Build, { name, folder }: { name: string; folder: string }): Change {
  const [before, after] = [last?.packages[folder], notes.packages[folder]];
  if (!last) return { kind: "package", name, change: "changed" };
  if (before === after)
    return { kind: "package", name, change: "changed", note: "Its files were written again, at the same version." };
  const { path: _path, ...change } = valueChange([], before, after);
  return { kind: "package", name, ...change };
}

function pluginMadeOf({ notes }: Build, file: string): string | undefined {
  if (/(^|\/)package\.json$/.test(file)) return undefined;
  return notes.requests.find(
    ({ type, inputs }) => type === "plugin" && inputs.some((input) => input.kind === "file" && input.file === file),
  )?.subject;
}

/** Parcel does not keep which plugin asked to run every time, so this names what the request is about. */
function uncacheableName({ requests }: Build, id: string): string {
  const request = requests.get(id);
  const files = request?.inputs.flatMap((input) => (input.kind === "file" ? input.file : [])) ?? [];
  return request?.subject ?? files.find((file) => /\.[cm]?[jt]s$/.test(file)) ?? "config of a Parcel plugin";
}

/** Variables of `.env` files that changed, and that no request reads. */
export function unreadVariables({ before, envFiles, notes }: Build): Change[] {
  if (!before) return [];
  return Object.keys({ ...before.envFiles, ...envFiles }).flatMap((file) =>
    keyChanges(file, before.envFiles[file], envFiles[file]).flatMap(({ path: [name = ""], ...change }): Change[] =>
      Object.hasOwn(notes.env, name) && !notes.inherited.includes(name) ? [] : [{ ...change, kind: "env", name }],
    ),
  );
}
