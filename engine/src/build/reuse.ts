import { ignoredChanges } from "../explain/ignored.ts";
import { Redactor } from "../explain/redactor.ts";
import { takeSnapshot } from "../explain/snapshot.ts";
import type { BuildRecord } from "../model/index.ts";
import { conclude, writeOutputs } from "./conclude.ts";
import type { Session } from "./session.ts";
import { restamp, type TableCheck } from "./table.ts";

/** The build with nothing to do: if all that the last one read still holds, the graph is not even loaded. */
export function reuseLastBuild(session: Session, check: TableCheck): BuildRecord | undefined {
  const { table, history, inputs } = session;
  const { world } = inputs;
  if (!table?.result || !table.config || session.checkBlobs) return undefined;
  if (table.overrides !== JSON.stringify(session.overrides) || !check.holds()) return undefined;
  if (!table.recordedGraph.every((hash) => history?.hasObject(hash))) return undefined;

  world.options = table.config.options;
  const redactor = new Redactor(session, table.config);
  const isTouched = check.touched.length > 0;
  const ignored = isTouched ? ignoredChanges(session, table.configFiles, [], redactor) : [];
  const snapshot = isTouched ? takeSnapshot(session, table.config, table.configFiles, table.volatile) : table.snapshot;
  const written = writeOutputs(session, table.result.files);
  if (isTouched) session.putTable({ ...table, ...restamp(table.paths, world.disk), snapshot });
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
