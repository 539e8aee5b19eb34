import type { Context } from "../graph/context.ts";
import type { Json } from "../model/index.ts";
import { BuildError } from "../system/diagnostics.ts";
import { placed, placeOfLoadFault, reasonOf } from "./problems.ts";
import type { Unsteady } from "./protocol.ts";
import { DEFAULT_TIMEOUT_MS, Thread } from "./thread.ts";
import { outdatedReads, recordTraced } from "./traced.ts";

export interface Evaluated {
  written: Json;
  /** The variables that it read and that are set. */
  variables: [name: string, value: string][];
  unsteady: Unsteady[];
}

/** Runs a script config in a thread of its own, and records all that it imports and reads. */
export async function evaluateConfig(
  context: Context,
  file: string,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<Evaluated> {
  const { world } = context;
  const thread = new Thread(world);
  const { outcome, traced } = await thread
    .run<"config">({ job: { type: "config", file }, world, timeoutMs })
    .finally(() => thread.stop());
  context.tool("node");
  context.tool("esbuild");
  if ("fault" in outcome) context.uncacheable(file, "It failed.");
  for (const each of traced) recordTraced(context, each);
  for (const [id, fingerprint] of outdatedReads(context.aside(), traced)) context.reads.set(id, fingerprint);
  if ("fault" in outcome) {
    const place = await placeOfLoadFault(context, outcome.fault, traced);
    const reason = reasonOf(context, outcome.fault, traced);
    throw new BuildError(placed(context, reason.charAt(0).toUpperCase() + reason.slice(1), { file, ...place }));
  }

  const unsteady = traced.flatMap((each) => (each.type === "unsteady" ? [each.what] : [])).sort();
  if (unsteady.length > 0) context.uncacheable(file, `It uses ${unsteady.join(" and ")}.`);
  const variables = traced.flatMap((each): Evaluated["variables"] => {
    if (each.type === "env-set") return [[each.name, each.value]];
    const value = each.type === "env" ? context.env(each.name) : undefined;
    return each.type === "env" && value !== undefined ? [[each.name, value]] : [];
  });
  return { written: outcome.value, variables, unsteady };
}
