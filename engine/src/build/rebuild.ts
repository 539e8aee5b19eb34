import { transformRequest } from "../bundler/transform/transform.ts";
import { attribute } from "../explain/attribution.ts";
import { explainCauses } from "../explain/causes.ts";
import { ignoredChanges } from "../explain/ignored.ts";
import { optionMetrics } from "../explain/metrics.ts";
import { recordGraph } from "../explain/recorded-graph.ts";
import { Redactor } from "../explain/redactor.ts";
import { shareOfWallTime } from "../explain/shares.ts";
import { configFilesIn, otherSourcesIn, takeSnapshot } from "../explain/snapshot.ts";
import { wasReadIn } from "../explain/was-read.ts";
import { requestId, type RequestNode, storedForm } from "../graph/request.ts";
import type { BuildRecord, CacheEvent, Change } from "../model/index.ts";
import { conclude, writeOutputs } from "./conclude.ts";
import { runPass } from "./pass.ts";
import { cacheMark } from "./saving.ts";
import type { Segment } from "./segments.ts";
import type { Session } from "./session.ts";
import { CACHE_FORMAT, tabulate } from "./table.ts";

/** The build after a change: checks the graph, redoes what does not hold, and explains it. */
export async function rebuild(session: Session): Promise<BuildRecord> {
  const { table, store, inputs } = session;
  const { loaded, before, withoutGraph } = loadGraph(session);
  const pass = await runPass(session, before);
  const isWhole = pass.errors.length === 0;
  if (!isWhole) await session.throwIfInterrupted();
  session.throwIfVoid();
  const written = isWhole ? writeOutputs(session, pass.files) : { outputs: [], errors: pass.errors };
  session.clock.enter("write");

  const config = pass.config ?? table?.config;
  const redactor = new Redactor(session, config);
  const shares = shareOfWallTime(pass, session.clock);
  const reasons = attribute(pass, withoutGraph);
  const { causes, reruns, rebuilt } = explainCauses(session, pass, reasons, shares, redactor);

  const reached = [...pass.steps.values()].map((step) => storedForm(step, shares.get(step), isWhole));
  // A failed build keeps the requests that it never reached, with their reads.
  const unreached = isWhole ? [] : [...before.values()].filter(({ id }) => !pass.steps.has(id));
  const nodes = [...reached, ...unreached];
  const configFiles = configFilesIn(nodes, inputs.world);
  const { paths, volatile } = tabulate(reached, configFiles, (file) => requestId(transformRequest, file), inputs.world);
  const modules = new Set([...(pass.app?.units.values() ?? [])].map(({ file }) => file));
  const otherSources = otherSourcesIn(reached, (file) => modules.has(file));
  const snapshot = takeSnapshot(session, config, configFiles, volatile, otherSources);
  const saved = session.resident.segments.save(redactor.withReasonsHidden(nodes, snapshot), loaded ?? [], store);
  const graph = recordGraph(session, pass, saved);
  const moduleCount = modules.size;
  session.putTable(
    {
      format: CACHE_FORMAT,
      root: session.root,
      overrides: JSON.stringify(session.overrides),
      config,
      volatile,
      configFiles,
      snapshot,
      segments: saved.map(({ hash }) => hash),
      recordedGraph: graph,
      ...(isWhole && { result: { files: pass.files, warnings: pass.warnings, moduleCount } }),
    },
    paths,
  );
  return conclude(session, {
    ...written,
    warnings: pass.warnings,
    modules: { total: moduleCount, rebuilt },
    causes,
    // A failed build cannot tell what nothing reads from what it never got to.
    ignored: isWhole && loaded ? ignoredChanges(session, configFiles, causes, redactor, wasReadIn(pass)) : [],
    ...optionMetrics(pass, causes, reruns),
    ...(await session.sharing?.settle(pass.steps, shares)),
    graph,
    reruns,
    snapshot,
  });
}

interface LoadedGraph {
  loaded: Segment[] | undefined;
  before: Map<string, RequestNode>;
  /** The cause of everything, if there turns out to be no graph to explain it by. */
  withoutGraph: Change;
}

export function loadGraph(session: Session): LoadedGraph {
  const loaded = session.table && session.resident.segments.load(session.table.segments, session.store);
  const before = new Map<string, RequestNode>();
  for (const { nodes } of loaded ?? []) for (const node of nodes) before.set(node.id, node);
  return { loaded, before, withoutGraph: { kind: "cache", name: loaded ? "empty" : whyGraphIsGone(session) } };
}

function whyGraphIsGone(session: Session): CacheEvent {
  const { history, store, table, series, foundOtherFormat } = session;
  if (!history) return "disabled";
  if (store.damage) return "corrupt";
  if (foundOtherFormat) return "format";
  if (table) return "evicted";
  const last = history.latest(series);
  return last && history.savedTo(last.id) === cacheMark(session) && !store.isOutOfReach ? "cleared" : "empty";
}
