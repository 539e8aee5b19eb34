import fs from "node:fs";
import { posix } from "node:path";
import { tryParseConfig } from "@culprit/engine/keys";
import { type Snapshot, valueAt } from "@culprit/engine/model";
import { ifThere, toSystemPath } from "@culprit/engine/system";
import type { Fact } from "./facts.ts";

/** For a snapshot: those locked packages that are installed in one of these folders. Many lie deeper, or nowhere. */
export function installedVersions(root: string, folders: string[], facts: Fact[]): Snapshot["packages"] {
  const names = new Set(facts.flatMap(({ subject }) => (subject.kind === "package" ? [subject.name] : [])));
  const versions: Snapshot["packages"] = {};
  for (const folder of new Set(folders.map((one) => posix.join(one, "node_modules")))) {
    const present = new Set(ifThere(() => fs.readdirSync(toSystemPath(root, folder))));
    for (const name of names) {
      if (!present.has(name.split("/")[0] ?? "")) continue;
      const text = ifThere(() => fs.readFileSync(toSystemPath(root, `${folder}/${name}/package.json`), "utf8"));
      const version = valueAt(text && tryParseConfig("package.json", text), ["version"]);
      if (typeof version === "string") versions[`${folder}/${name}`] = version;
    }
  }
  return versions;
}
