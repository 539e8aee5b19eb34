import type { Output } from "../record.ts";
import { isNeedless, type MarkedGroup } from "./causes.ts";
import { modulesIn, type OutputGroup, type Scene } from "./scene.ts";

const changedOf = (outputs: Output[]) => outputs.filter(({ change }) => change !== "same");

/** The modules that were rebuilt to a new result, and lie in one of these outputs that changed. */
export function newsIn(scene: Scene, outputs: Output[]): string[] {
  return modulesIn(scene, { outputs: changedOf(outputs) })
    .map(({ path }) => path)
    .filter((path) => scene.rebuilt.has(path) && !scene.cameOutSame.has(path));
}

/** The changed scripts and style sheets that a changed page loads. Their names hold a hash, and the page holds those. */
export function loadedBy(scene: Scene, { outputs }: OutputGroup): Output[] {
  const pages = changedOf(outputs).flatMap(({ name, entry }) => (name.endsWith(".html") && entry) || []);
  const entries = new Set(pages.flatMap((page) => [page, ...(scene.modules.get(page)?.imports ?? [])]));
  return changedOf(scene.record.outputs).filter(
    ({ name, file, entry }) =>
      entry !== undefined && entries.has(entry) && !name.endsWith(".html") && !file.endsWith(name),
  );
}

/** The causes of an output's change. Empty where it did not change, or where the record does not say. */
export function groupsBehind(scene: Scene, group: OutputGroup): MarkedGroup[] {
  if (changedOf(group.outputs).length === 0) return [];
  const news = newsIn(scene, [...group.outputs, ...loadedBy(scene, group)]);
  const behind = new Set(news.flatMap((path) => scene.groupsOf.get(path) ?? []));
  if (behind.size > 0) return scene.groups.filter((each) => behind.has(each));
  // With no new module in it, as after a change to how it is linked, the cause is known only if there is but one.
  const needed = scene.allGroups.filter((each) => !isNeedless(each));
  return needed.length === 1 ? scene.groups.filter((each) => needed.includes(each)) : [];
}
