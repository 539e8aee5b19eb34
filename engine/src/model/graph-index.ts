import type { DetailedRecord, GraphModule, GraphRequest, Read, Rerun } from "./graph.ts";

export interface RecordedRead {
  request: GraphRequest;
  read: Read;
}

/** A record's graph, by every key that a question starts from. */
export interface GraphIndex {
  modules: Map<string, GraphModule>;
  requests: Map<string, GraphRequest>;
  reruns: Map<string, Rerun>;
  /** By module: the modules that import it. */
  importers: Map<string, string[]>;
  /** By request: the requests that need it. */
  dependents: Map<string, GraphRequest[]>;
  /** By request: the modules that it works for. */
  owners: Map<string, string[]>;
  /** By `sourceOf`. */
  reads: Map<string, RecordedRead[]>;
}

/** The same text for all reads of one file, of the options, or of one named thing. */
export function sourceOf(read: Read): string {
  if (read.kind === "file" || read.kind === "key") return `file ${read.file}`;
  if (read.kind === "option") return "option";
  return `${read.kind} ${read.kind === "glob" ? read.pattern : read.name}`;
}

const indexes = new WeakMap<DetailedRecord, GraphIndex>();

/** Made once for each record, which must not change afterwards. */
export function indexOf(record: DetailedRecord): GraphIndex {
  const known = indexes.get(record);
  if (known) return known;
  const index: GraphIndex = {
    modules: new Map(record.graph.modules.map((module) => [module.path, module])),
    requests: new Map(record.graph.requests.map((request) => [request.id, request])),
    reruns: new Map(record.reruns.map((rerun) => [rerun.id, rerun])),
    importers: new Map(),
    dependents: new Map(),
    owners: new Map(),
    reads: new Map(),
  };
  for (const module of record.graph.modules) {
    for (const imported of module.imports) append(index.importers, imported, module.path);
    for (const id of module.requests) append(index.owners, id, module.path);
  }
  for (const request of record.graph.requests) {
    for (const id of request.needs) append(index.dependents, id, request);
    for (const read of request.reads) append(index.reads, sourceOf(read), { request, read });
  }
  indexes.set(record, index);
  return index;
}

export function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The shortest way from `start` to a node that is a goal, listed from that goal back to `start`. */
export function wayBack(
  start: string,
  next: (node: string) => readonly string[],
  isGoal: (node: string) => boolean,
): string[] | undefined {
  const cameFrom = new Map<string, string | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    if (isGoal(node)) {
      const way: string[] = [];
      for (let at: string | undefined = node; at !== undefined; at = cameFrom.get(at)) way.push(at);
      return way;
    }
    for (const other of next(node)) if (!cameFrom.has(other)) cameFrom.set(other, node);
  }
  return undefined;
}
