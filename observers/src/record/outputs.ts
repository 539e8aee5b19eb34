import { byText, groupBy } from "@culprit/engine/lists";
import type { Output } from "@culprit/engine/model";

export type WrittenOutput = Omit<Output, "change"> & { hash: string };

/** Says of each output how it differs from the last build's of the same name, and adds those that are gone. */
export function pairOutputs(written: WrittenOutput[], previous: Output[] = []): Output[] {
  const before = groupBy(
    previous.filter(({ change }) => change !== "removed"),
    ({ name }) => name,
  );
  const take = (name: string, fits: (old: Output) => boolean): Output | undefined => {
    const namesakes = before.get(name) ?? [];
    const index = namesakes.findIndex(fits);
    return index < 0 ? undefined : namesakes.splice(index, 1)[0];
  };
  // Several files can share a name, so those that stayed as they were are paired first.
  const same = new Set(
    written.filter(({ name, file, hash }) => take(name, (old) => old.file === file && old.hash === hash)),
  );
  const outputs = written.map((output): Output => {
    if (same.has(output)) return { ...output, change: "same" };
    return { ...output, change: take(output.name, () => true) ? "changed" : "added" };
  });
  const removed = [...before.values()].flat().map((old): Output => ({ ...old, change: "removed" }));
  return [...outputs, ...removed].sort(byText(({ file }) => file));
}
