import { ignoredChanges } from "../explain/ignored.ts";
import { Redactor } from "../explain/redactor.ts";
import { takeSnapshot } from "../explain/snapshot.ts";
import type { BuildRecord } from "../model/index.ts";
import { conclude, writeOutputs } from "./conclude.ts";
import type { Session } from "./session.ts";
import type { TableCheck } from "./table.ts";

/** The build with nothing to do: all that the last one read still holds, so the graph is not even loaded. */
export async function reuseLastBuild(session: Session, check: TableCheck): Promise<BuildRecord | undefined> {
  const { table, inputs } = session;
  const { world } = inputs;
  if (!table?.result || !table.config) return undefined;

  world.options = table.config.options;
  const redactor = new Redactor(session, table.config);
  const isTouched = check.touched.length > 0;
  const ignored = isTouched ? ignoredChanges(session, table.configFiles, [], redactor) : [];
  // Few requests read Node's version, so another Node may reuse all that the last one built.
  const snapshot = isTouched
    ? takeSnapshot(session, table.config, table.configFiles, table.volatile)
    : { ...table.snapshot, tools: { ...table.snapshot.tools, node: process.versions.node } };
  const written = writeOutputs(session, table.result.files);
  if (isTouched) session.putTable({ ...table, snapshot }, check.restamped());
  return conclude(session, {
    ...written,
    warnings: table.result.warnings,
    modules: { total: table.result.moduleCount, rebuilt: [] },
    causes: [],
    ignored,
    graph: table.recordedGraph,
    reruns: [],
    snapshot,
  });
}
