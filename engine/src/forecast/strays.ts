import { jsonKeyRequest, transformRequest } from "../bundler/transform/transform.ts";
import type { RequestGraph } from "../graph/graph.ts";
import type { AsyncKind } from "../graph/request.ts";
import { ABSENT, type Disk } from "../inputs/disk.ts";
import { splitId } from "../inputs/kind.ts";

const COMPILE_KINDS: AsyncKind<unknown>[] = [transformRequest, jsonKeyRequest];

/**
 * A module that is yet to be compiled may import anything. So where there is one, the last build's modules that no
 * known import leads to any more are checked as well.
 */
export async function checkStrays(graph: RequestGraph, lastIds: Iterable<string>, disk: Disk): Promise<void> {
  if (![...graph.steps.values()].some(({ kind, rerun }) => kind.role === "compile" && rerun?.worked)) return;
  for (const id of lastIds) {
    const [name, key] = splitId(id);
    const kind = graph.steps.has(id) ? undefined : COMPILE_KINDS.find((each) => each.name === name);
    if (kind?.moduleOf && disk.stamp(kind.moduleOf(key)) !== ABSENT) await graph.demand(kind, key);
  }
}
