import type { DetailedRecord } from "./graph.ts";
import { byText } from "./lists.ts";

/** The tags that a build's results carry, by name, each with the number of modules compiled under it. */
export function tagsOf({ graph }: DetailedRecord): { name: string; modules: number }[] {
  const carriers = new Map<string, Set<string>>();
  for (const { reads, module } of graph.requests) {
    for (const read of reads) {
      if (read.kind !== "tag") continue;
      const modules = carriers.get(read.name) ?? new Set();
      carriers.set(read.name, module === undefined ? modules : modules.add(module));
    }
  }
  return [...carriers].map(([name, { size }]) => ({ name, modules: size })).sort(byText(({ name }) => name));
}
