import { type Change, type Ignored, type Output, subjectId } from "@culprit/engine/model";
import type { Build } from "../build.ts";
import type { Attribution } from "./attribute.ts";
import { editsOfFile, wasTouched } from "./files.ts";
import { asInferred } from "./newcomers.ts";
import { changedOptions } from "./options.ts";
import { withInstallFolded } from "./packages.ts";
import { mayHaveChanged, reachesLinking } from "./verdicts.ts";

/** The changes that had no module compiled: those that can have changed the output, and those that did nothing. */
export function leftovers(
  build: Build,
  attributions: Attribution[],
  outputs: Output[],
): { linking: Attribution[]; ignored: Ignored[] } {
  const told = new Set(attributions.flatMap(({ change, triggers = [] }) => [change, ...triggers].map(subjectId)));
  const isNew = (change: Change): boolean => !told.has(subjectId(change)) && !!told.add(subjectId(change));
  const outputChanged = mayHaveChanged(build, outputs);
  const linking: Attribution[] = [];
  const ignored: Ignored[] = [];
  const sort = (change: Change): void => {
    if (outputChanged) linking.push({ change: asInferred(change), modules: new Set() });
    else ignored.push({ ...change, why: "same-content" });
  };

  for (const { option, origins } of changedOptions(build))
    if (reachesLinking(option)) origins.filter(isNew).forEach(sort);
  const loaded = new Set(build.notes.loaded?.map(build.pathOf));
  for (const file of Object.keys(build.now.values).filter((name) => name.endsWith("package.json"))) {
    for (const change of withInstallFolded(build, editsOfFile(build, file)).filter(isNew)) {
      if (reachesLinking(change)) sort(change);
      else if (change.kind === "file") ignored.push({ ...change, why: "same-content" });
      else if (change.kind === "key" && !loaded.has(file)) ignored.push({ ...change, why: "unread" });
      else if (!outputChanged) sort(change);
    }
  }
  for (const [file, now] of Object.entries(build.now.files)) {
    const change: Change = { kind: "file", file, change: "changed" };
    const isSame = now?.hash && now.hash === build.before?.files[file]?.hash;
    if (isSame && wasTouched(build, file) && !file.includes("node_modules/") && isNew(change))
      ignored.push({ ...change, why: "same-content" });
  }
  return { linking, ignored };
}
