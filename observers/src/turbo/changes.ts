import { posix } from "node:path";
import { formatOf } from "@culprit/engine/keys";
import type { Change } from "@culprit/engine/model";
import { diffFacts } from "../hashed/facts.ts";
import { DEPENDENCY_FIELDS } from "../hashed/lockfiles.ts";
import { keyChanges } from "../record/config-files.ts";
import type { Ingredients } from "./ingredients.ts";

/** The root causes among all that differs. What follows from another change is folded into that one. */
export function changesBetween(before: Ingredients, after: Ingredients, lockfile: string | undefined): Change[] {
  const diff = (part: Exclude<keyof Ingredients, "packagesHash" | "upstream">) => diffFacts(before[part], after[part]);
  const stays = ({ change }: Change): boolean => change === "changed";

  const files = diff("files");
  const fileKeys = files.every(stays) ? [] : diff("fileKeys");
  const variableKeys = diff("variableKeys");
  const packages = before.packagesHash === after.packagesHash ? [] : orLockfile(diff("packages"), lockfile);
  const installed = new Set(packages.map((change) => change.kind === "package" && change.name));
  const asksForInstalled = (change: Change): boolean => {
    if (change.kind !== "key" || posix.basename(change.file) !== "package.json") return false;
    const [field = "", name] = change.path;
    if (!DEPENDENCY_FIELDS.includes(field)) return false;
    const value = change.after ?? change.before;
    const names = name === undefined ? Object.keys(value ?? {}) : [name];
    return names.length > 0 && names.every((one) => installed.has(one));
  };
  return [
    ...packages,
    ...fileKeys,
    ...files
      .filter((change) => fileKeys.length === 0 || stays(change))
      .flatMap(byKey)
      .filter((change) => !asksForInstalled(change)),
    ...variableKeys,
    ...diff("variables").filter((change) => variableKeys.length === 0 || stays(change)),
    ...(before.upstream.join() === after.upstream.join() ? [] : diff("upstreamKeys")),
    ...diff("others"),
  ];
}

function orLockfile(packages: Change[], file: string | undefined): Change[] {
  return packages.length > 0 || file === undefined ? packages : [{ kind: "file", file, change: "changed" }];
}

function byKey({ before, after, ...change }: Change): Change[] {
  if (change.kind !== "file" || before === undefined || after === undefined) return [change];
  const { file } = change;
  if (formatOf(file) !== "dotenv") {
    const keys = keyChanges(file, before, after);
    return keys.length > 0 ? keys : [change];
  }
  return keyChanges(file, before, after).map(({ path, ...key }) => ({ ...key, kind: "env", name: path.join(".") }));
}
