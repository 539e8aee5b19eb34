import { isBlocklisted } from "../model/blocklist.ts";
import type { Session } from "../build/session.ts";
import { diffValues, pathsOverlap } from "../model/json.ts";
import { type Cause, type Change, type Ignored, subjectId } from "../model/record.ts";
import type { Redactor } from "./redactor.ts";
import { keyChangesIn, packageChange } from "./specific.ts";
import type { WasRead } from "./was-read.ts";

/** The changes since the last build that redid no resolving, compiling or linking. */
export function ignoredChanges(
  session: Session,
  configFiles: string[],
  causes: Cause[],
  redactor: Redactor,
  wasRead: WasRead = () => false,
): Ignored[] {
  const { world } = session.inputs;
  const { disk, options, optionsBefore } = world;
  const ignored = new Map<string, Ignored>();
  const causeIds = new Set(causes.map(subjectId));
  const add = (change: Change, why: Ignored["why"]): void => {
    const isCause = causeIds.has(subjectId(change)) || causes.some((cause) => covers(cause, change));
    if (!isCause) ignored.set(subjectId(change), { ...redactor.forRecord(change), why });
  };
  // Something read it and came to the same answer, as when a query is respelt.
  const whyOf = (change: Change): Ignored["why"] => (wasRead(change) ? "same-content" : "unread");

  for (const file of configFiles) {
    const before = disk.before.get(file)?.hash;
    if (before === undefined || before === disk.hash(file)) continue;
    const whole: Change & { file: string } = { kind: "file", file, change: "changed" };
    const asPackage = packageChange(whole, world);
    const keys = asPackage ? [asPackage] : keyChangesIn(file, world);
    for (const change of keys) add(change, whyOf(change));
    const isReformatted =
      keys.length === 0 && world.configBefore(file) !== undefined && world.validConfig(file) !== undefined;
    if (isReformatted && !causes.some((cause) => "file" in cause && cause.file === file)) add(whole, "same-content");
  }
  for (const difference of optionsBefore ? diffValues(optionsBefore, options) : []) {
    const change: Change = { kind: "option", ...difference };
    add(change, isBlocklisted(options, difference.path) ? "blocklisted" : whyOf(change));
  }
  for (const file of disk.savedUnchanged()) add({ kind: "file", file, change: "changed" }, "same-content");
  return [...ignored.values()];
}

function covers(cause: Cause, change: Change): boolean {
  if (cause.kind === "key" && change.kind === "key")
    return cause.file === change.file && pathsOverlap(cause.path, change.path);
  if (cause.kind === "option" && change.kind === "option") return pathsOverlap(cause.path, change.path);
  return cause.kind === "file" && change.kind === "key" && cause.file === change.file;
}
