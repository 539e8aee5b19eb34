import { posix } from "node:path";
import { digest } from "@culprit/engine/hash";
import { sumOf } from "@culprit/engine/lists";
import { installedPackageOf } from "@culprit/engine/paths";
import type { Input, RequestNotes, RequestType } from "../notes.ts";
import {
  type Asset,
  type AssetGraphNode,
  type ContentGraph,
  EDGE,
  NODE,
  REQUEST,
  type Request,
  type RequestGraph,
  type Tracker,
} from "./internals.ts";
import { fileOfKey } from "./invalidations.ts";

export type AssetGraph = ContentGraph<AssetGraphNode>;
type OwnPath = (file: string) => string;

const TYPES: Record<number, RequestType> = {
  [REQUEST.build]: "graph",
  [REQUEST.assetGraph]: "graph",
  [REQUEST.entry]: "entry",
  [REQUEST.target]: "target",
  [REQUEST.parcelConfig]: "config",
  [REQUEST.config]: "config",
  [REQUEST.path]: "path",
  [REQUEST.devDep]: "plugin",
  [REQUEST.asset]: "asset",
};

export async function assetGraphOf(tracker: Tracker): Promise<AssetGraph | undefined> {
  const node = tracker.graph.getNodeByContentKey("Main");
  if (!node) return undefined;
  // Parcel puts what it loads on the node, and would then store it again: it gets a copy of the node.
  const standIn = { options: tracker.options, graph: { getNodeByContentKey: () => ({ ...node }) } };
  const result = (await tracker.getRequestResult.call(standIn, "Main")) as { assetGraph: AssetGraph } | undefined;
  return result?.assetGraph;
}

/** The requests that this build rests on. Parcel's graph also holds those of earlier builds, which are left out. */
export class RequestReader {
  readonly requests = new Map<string, RequestNotes>();
  readonly packageFolders = new Set<string>();
  readonly #graph: RequestGraph;
  readonly #own: OwnPath;

  constructor(graph: RequestGraph, own: OwnPath) {
    this.#graph = graph;
    this.#own = own;
  }

  add(id: string): RequestNotes | undefined {
    const graph = this.#graph;
    if (this.requests.has(id) || !graph.hasContentKey(id)) return this.requests.get(id);
    const at = graph.getNodeIdByContentKey(id);
    const type = TYPES[graph.getNode(at)?.requestType ?? 0] ?? "link";
    const request: RequestNotes = { id, type, inputs: this.#inputsOf(at), uses: [], askedBy: [] };
    if (type === "plugin") request.subject = id.slice("dev_dep_request:".length, id.lastIndexOf(":"));
    this.requests.set(id, request);
    for (const child of graph.getNodeIdsConnectedFrom(at, EDGE.subrequest)) {
      const used = this.add(graph.getNode(child)?.id ?? "");
      if (used?.type === "config" || used?.type === "plugin") request.uses.push(used.id);
    }
    return request;
  }

  /** A request that failed is in no asset graph, so only its input names it. */
  addRun({ id, input }: Pick<Request, "id" | "input">): void {
    const request = this.add(id);
    if (request?.type === "asset" && input?.filePath !== undefined) request.subject = this.#own(input.filePath);
    if (request && input?.dependency) this.#nameImport(request, input.dependency);
  }

  addAssetGraph(assets: AssetGraph): void {
    const askers = (at: number): string[] =>
      assets
        .getNodeIdsConnectedTo(at)
        .flatMap((parent) => assets.getNode(parent)?.correspondingRequest ?? askers(parent));
    const seen = new Set<number>();
    for (const [at, node] of assets.nodes.entries()) if (node?.type === "root") seen.add(at);
    for (const at of seen) {
      const node = assets.getNode(at);
      const children = assets.getNodeIdsConnectedFrom(at);
      for (const child of children) seen.add(child);
      const request = node?.correspondingRequest === undefined ? undefined : this.add(node.correspondingRequest);
      if (!node || !request) continue;
      request.askedBy.push(...askers(at));
      if (node.type === "dependency") this.#nameImport(request, node.value);
      if (node.type !== "asset_group") continue;
      request.subject = this.#own(node.value.filePath);
      const made = new Set(children);
      // An asset can bring others of the same file, such as an inline script, through a dependency with no request.
      for (const child of made)
        if (assets.getNode(child)?.correspondingRequest === undefined)
          for (const next of assets.getNodeIdsConnectedFrom(child))
            if (assets.getNode(next)?.type !== "asset_group") made.add(next);
      request.result = resultOf(
        [...made]
          .map((child) => assets.getNode(child))
          .flatMap((child) => (child?.type === "asset" ? child.value : [])),
      );
    }
  }

  #nameImport(request: RequestNotes, { specifier, sourcePath }: { specifier: string; sourcePath?: string }): void {
    request.specifier = specifier;
    if (sourcePath) request.subject = this.#own(sourcePath);
  }

  #inputsOf(at: number): Input[] {
    const inputs = new Map<string, Input>();
    for (const edge of [EDGE.update, EDGE.create, EDGE.delete])
      for (const target of this.#graph.getNodeIdsConnectedFrom(at, edge))
        for (const input of this.#describe(target, edge)) inputs.set(JSON.stringify(input), input);
    const isRead = (file: string): boolean => inputs.has(JSON.stringify({ kind: "file", file }));
    return [...inputs.values()].filter((input) => input.kind !== "presence" || !isRead(input.file));
  }

  #describe(at: number, edge: number): Input[] {
    const graph = this.#graph;
    const node = graph.getNode(at);
    if (!node) return [];
    if (node.type === NODE.env) return [{ kind: "env", name: node.id.slice("env:".length) }];
    if (node.type === NODE.option) return [{ kind: "option", name: node.id.slice("option:".length) }];
    if (node.type === NODE.glob) return [{ kind: "glob", pattern: this.#own(node.id) }];
    const file = this.#own(node.type === NODE.configKey ? fileOfKey(node) : node.id);
    const installed = installedPackageOf(file);
    if (installed) {
      if (edge !== EDGE.update) return [];
      this.packageFolders.add(installed.folder);
      return [{ kind: "package", name: installed.name }];
    }
    if (node.type === NODE.configKey) return [{ kind: "key", file, key: node.configKey ?? "" }];
    if (edge === EDGE.update) return [{ kind: "file", file }];
    const names = (edge === EDGE.create ? graph.getNodeIdsConnectedFrom(at, EDGE.createAbove) : [])
      .filter((name) => graph.hasEdge(name, at, EDGE.createAbove))
      .map((name) => graph.getNode(name)?.id.slice("file_name:".length) ?? "");
    return [names.length > 0 ? { kind: "above", folder: posix.dirname(file), names } : { kind: "presence", file }];
  }
}

function resultOf(assets: Asset[]): RequestNotes["result"] {
  const parts = assets.map(({ outputHash, sideEffects, dependencies }) =>
    JSON.stringify([outputHash, sideEffects, [...dependencies.values()].map(({ specifier }) => specifier)]),
  );
  return { hash: digest(parts.sort().join()), bytes: sumOf(assets, ({ stats }) => stats.size) };
}
