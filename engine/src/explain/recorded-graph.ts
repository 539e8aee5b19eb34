import type { Pass } from "../build/pass.ts";
import type { Segment } from "../build/segments.ts";
import { segment, segmentOf } from "../history/segment.ts";
import type { Session } from "../build/session.ts";
import { stepsOf } from "../bundler/crawl.ts";
import type { RequestNode } from "../graph/request.ts";
import { describeInput } from "../inputs/inputs.ts";
import type { GraphModule, GraphRequest } from "../model/index.ts";
import { describeRequest } from "../bundler/kinds.ts";
import { append } from "../model/lists.ts";

/** Puts the graph in the history, and gives its objects' hashes. Segments that held are there already. */
export function recordGraph(session: Session, pass: Pass, segments: Segment[]): string[] {
  const { history, table } = session;
  if (!history) return [];
  const requests = segments.map(({ hash, nodes }, index) => {
    const known = table?.segments[index] === hash ? table.recordedGraph[index] : undefined;
    return known !== undefined && history.hasObject(known)
      ? known
      : history.putObject({ modules: [], requests: nodes.map(requestOf) });
  });
  const nodes = new Map(segments.flatMap((each) => each.nodes.map((node) => [node.id, node] as const)));
  const modules = segment(modulesOf(session, pass, nodes), ({ path }) => path);
  return [...requests, ...modules.map((group) => history.putObject({ modules: group, requests: [] }))];
}

/**
 * The last build's graph with new results for `nodes`, each of which reads and imports what it did, and is its module's
 * only compile request. Undefined if the history has lost a part that is needed.
 */
export function amendRecordedGraph({ history, table, inputs }: Session, nodes: RequestNode[]): string[] | undefined {
  if (!history || !table) return undefined;
  const hashes = [...table.recordedGraph];
  const first = table.segments.length;
  const compiled = new Map(nodes.map((node) => [describeRequest(node.id).module, node]));
  const paths = [...compiled.keys()].filter((path) => path !== undefined);
  for (const index of new Set(paths.map((path) => first + segmentOf(path, hashes.length - first)))) {
    const modules = history.findGraph(hashes[index] ?? "")?.modules.map((module) => {
      const node = compiled.get(module.path);
      if (!node) return module;
      const { hash: _hash, lfHash: _lfHash, entry, ...rest } = module;
      const source = inputs.world.disk.hashes(module.path);
      return { ...rest, bytes: bytesOf(node), ms: node.ms ?? 0, ...source, ...(entry && { entry }) };
    });
    if (!modules) return undefined;
    hashes[index] = history.putObject({ modules, requests: [] });
  }
  return hashes;
}

function bytesOf({ value }: RequestNode): number {
  return (value as { bytes: number } | undefined)?.bytes ?? 0;
}

function requestOf({ id, reads, needs }: RequestNode): GraphRequest {
  return {
    id,
    ...describeRequest(id),
    reads: reads.map(([input]) => describeInput(input)),
    needs: needs.map(([need]) => need),
  };
}

function modulesOf({ store, inputs }: Session, { app, link }: Pass, nodes: Map<string, RequestNode>): GraphModule[] {
  if (!app) return [];
  const contents = link?.node.value && store.findBlob(link.node.value.contents);
  const outputs = new Map<string, string[]>();
  for (const [name, files] of JSON.parse(contents?.toString() ?? "[]") as [string, string[]][]) {
    for (const file of files) append(outputs, file, name);
  }
  const entries = new Set(app.entries.map(({ target }) => target));
  const modules = new Map<string, GraphModule>();
  for (const key of [...app.units.keys()].sort()) {
    const unit = app.units.get(key);
    if (!unit) continue;
    const { file: path, dependencies } = unit;
    const module = modules.get(path) ?? {
      path,
      imports: [],
      requests: [],
      outputs: outputs.get(path) ?? [],
      bytes: 0,
      ms: 0,
    };
    const own = stepsOf(unit).sort((a, b) => (a.key < b.key ? -1 : 1));
    const imports = dependencies.flatMap(({ target }) => app.units.get(target ?? "")?.file ?? []);
    const requests = [...own, ...dependencies.flatMap(({ resolve }) => resolve ?? [])].map(({ node }) => node.id);
    modules.set(path, {
      ...module,
      imports: [...new Set([...module.imports, ...imports])].filter((other) => other !== path),
      requests: [...new Set([...module.requests, ...requests])],
      bytes: own.reduce((sum, { node }) => sum + bytesOf(node), module.bytes),
      ms: own.reduce((sum, { node }) => sum + (nodes.get(node.id)?.ms ?? 0), module.ms),
      ...(unit.transform && !inputs.world.usesTimestamps && inputs.world.disk.hashes(path)),
      ...(entries.has(key) && { entry: true }),
    });
  }
  return [...modules.values()];
}
