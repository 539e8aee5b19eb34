import { refingerprint } from "../bundler/link/fingerprint.ts";
import { LINK_REQUEST, type Linked } from "../bundler/link/link.ts";
import { relink } from "../bundler/link/relink.ts";
import type { Compiled } from "../bundler/transform/compiled.ts";
import { transformRequest } from "../bundler/transform/transform.ts";
import { explainCauses } from "../explain/causes.ts";
import { ignoredChanges } from "../explain/ignored.ts";
import { tracksMetrics } from "../explain/metrics.ts";
import { amendRecordedGraph } from "../explain/recorded-graph.ts";
import { Redactor } from "../explain/redactor.ts";
import { shareOfWallTime } from "../explain/shares.ts";
import { takeSnapshot } from "../explain/snapshot.ts";
import { wasReadIn } from "../explain/was-read.ts";
import type { RequestGraph } from "../graph/graph.ts";
import { type AsyncKind, requestId, type RequestNode, type Step, storedForm } from "../graph/request.ts";
import { fileInput } from "../inputs/file.ts";
import { inputId } from "../inputs/kind.ts";
import type { BuildRecord } from "../model/index.ts";
import { conclude, writeOutputs } from "./conclude.ts";
import { newGraph, type Pass, withPublicFiles } from "./pass.ts";
import type { Session } from "./session.ts";
import { Sharing } from "./sharing.ts";
import type { TableCheck } from "./table.ts";

interface Edit {
  before: RequestNode<Compiled>;
  step: Step<Compiled>;
}

/**
 * The build after an edit that leaves the graph's shape as it was. It looks only at the `edited` sources' requests and
 * the link. Invariant: it gives what `rebuild` would, or else undefined, having written nothing.
 */
export async function amend(session: Session, check: TableCheck, edited: string[]): Promise<BuildRecord | undefined> {
  const { table, store, inputs, clock, settings } = session;
  const { segments } = session.resident;
  // Metrics count the requests that a blocklist spared, which takes a look at all of them.
  if (!table?.result || !table.config || tracksMetrics(table.config)) return undefined;
  const { config, configFiles, result } = table;
  inputs.world.options = config.options;
  const stored = { get: (id: string) => segments.find(id, table.segments, store) };
  const { graph, spared } = newGraph(session, stored, { keepsRuns: true });
  // Nobody else has compiled what was saved a moment ago.
  if (!check.isPartial) graph.shared = Sharing.of(session, config);

  clock.enter("compile");
  const steps = await compile(session, graph, edited);
  const edits = steps.flatMap((step): Edit[] => {
    const before = stored.get(step.node.id) as RequestNode<Compiled> | undefined;
    return before && keepsShape({ before, step }) ? [{ before, step }] : [];
  });
  const linkBefore = stored.get(requestId(LINK_REQUEST, "app")) as RequestNode<Linked> | undefined;
  if (edits.length < edited.length || !linkBefore) return undefined;

  clock.enter("link");
  const link = await linkAgain(graph, linkBefore, edits);
  if (!link?.node.value) return undefined;
  const files = withPublicFiles(graph, link.node.value.files);
  const expected = new Set<Step>([...steps, link]);
  const ran = [...graph.steps.values()].filter(({ rerun }) => rerun);
  if (!ran.every((step) => expected.has(step))) return undefined;
  settings.onProgress?.({ phase: "link", done: result.moduleCount, total: result.moduleCount });

  clock.enter("write");
  const pass: Pass = {
    steps: graph.steps,
    config,
    edited: new Set(edited),
    link,
    files,
    errors: [],
    warnings: result.warnings,
    spared,
  };
  const shares = shareOfWallTime(pass, clock);
  const nodes = ran.map((step) => storedForm(step, shares.get(step), true));
  const recordedGraph = amendRecordedGraph(session, nodes);
  if (!recordedGraph) return undefined;

  const written = writeOutputs(session, files);
  const redactor = new Redactor(session, config);
  const reasons = new Map(ran.map((step) => [step, step.rerun?.changes ?? []]));
  const behindLink = steps.flatMap(({ rerun }) => (rerun?.result === "different" ? rerun.changes : []));
  if (link.rerun) reasons.set(link, behindLink);
  const { causes, reruns, rebuilt } = explainCauses(session, pass, reasons, shares, redactor);
  const snapshot = takeSnapshot(session, config, configFiles, table.volatile);
  const amended = { snapshot, recordedGraph, segments: segments.replace(nodes, table.segments, store) };
  session.putTable({ ...table, ...amended, result: { ...result, files } }, check.restamped());
  return conclude(session, {
    ...written,
    ...(await session.sharing?.settle(pass.steps, shares)),
    warnings: result.warnings,
    modules: { total: result.moduleCount, rebuilt },
    causes,
    ignored: ignoredChanges(session, configFiles, causes, redactor, wasReadIn(pass)),
    graph: recordedGraph,
    reruns,
    snapshot,
  });
}

async function compile({ settings }: Session, graph: RequestGraph, files: string[]): Promise<Step<Compiled>[]> {
  let done = 0;
  const running = files.map(async (file) => {
    const step = await graph.demand(transformRequest, file);
    settings.onProgress?.({ phase: "compile", done: ++done, total: files.length });
    return step;
  });
  // After an error nothing may go on behind the build's back.
  await Promise.allSettled(running);
  return Promise.all(running);
}

/** Whether nothing that the graph, the table or the warnings hold of a module differs, but for its source and result. */
function keepsShape({ before, step: { key, node, rerun } }: Edit): boolean {
  const source = inputId(fileInput, key);
  const shapeOf = ({ reads, needs, value, warnings }: RequestNode<Compiled>): string =>
    JSON.stringify([reads.map((read) => (read[0] === source ? source : read)), needs, value?.imports, warnings]);
  return rerun !== undefined && !node.errors && shapeOf(before) === shapeOf(node);
}

class NeedsWholeLink extends Error {}

async function linkAgain(
  graph: RequestGraph,
  before: RequestNode<Linked>,
  edits: Edit[],
): Promise<Step<Linked> | undefined> {
  const changed = edits.filter((edit) => edit.before.hash !== edit.step.node.hash);
  const results = new Map(changed.flatMap(({ step: { key, node } }) => (node.value ? [[key, node.value]] : [])));
  const kind: AsyncKind<Linked> = {
    ...LINK_REQUEST,
    async run(_key, context) {
      const holds = graph.holds(before);
      context.carryOn(before);
      const linked = holds && before.value && (await relink(context, before.value, results));
      const readsMore = context.reads.size > before.reads.length || context.needs.size > before.needs.length;
      if (!linked || readsMore || linked.contents !== before.value?.contents) throw new NeedsWholeLink();
      const replaced = blobsIn(before.value).filter((hash) => !context.blobs.has(hash));
      for (const hash of before.blobs ?? []) context.blobs.add(hash);
      const kept = new Set(blobsIn(linked));
      for (const hash of replaced) if (!kept.has(hash)) context.blobs.delete(hash);
      return linked;
    },
  };
  const versions = changed.flatMap((edit) => [edit.before, edit.step.node]);
  try {
    return await graph.demand(kind, "app", refingerprint(before.given ?? "", versions));
  } catch (error) {
    if (error instanceof NeedsWholeLink) return undefined;
    throw error;
  }
}

function blobsIn(linked: Linked): string[] {
  return JSON.stringify(linked).match(/\b[0-9a-f]{32}\b/g) ?? [];
}
