import type { DetailedRecord, GraphModule, GraphRequest, Read, Rerun } from "./graph.ts";
import type { KeyPath } from "./json.ts";
import { keptAnswers, keptFor } from "./kept.ts";
import { append } from "./lists.ts";

/** A read, with all the requests that made it. */
export interface RecordedRead {
  read: Read;
  requests: GraphRequest[];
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
}

/** The same text for all reads of one file, of the options, or of one named thing. */
export function sourceOf(read: Read): string {
  if (read.kind === "file" || read.kind === "key") return `file ${read.file}`;
  if (read.kind === "option") return "option";
  return `${read.kind} ${read.kind === "glob" ? read.pattern : read.name}`;
}

// Each part belongs to the list that it is made from: builds share their requests for as long as only code is edited.
const modulesByPath = keptFor((modules: GraphModule[]) => byKey(modules, ({ path }) => path));
const requestsById = keptFor((requests: GraphRequest[]) => byKey(requests, ({ id }) => id));
const rerunsById = keptFor((reruns: Rerun[]) => byKey(reruns, ({ id }) => id));
const importersIn = keptFor((modules: GraphModule[]) =>
  inverted(
    modules,
    ({ imports }) => imports,
    ({ path }) => path,
  ),
);
const ownersIn = keptFor((modules: GraphModule[]) =>
  inverted(
    modules,
    ({ requests }) => requests,
    ({ path }) => path,
  ),
);
const dependentsIn = keptFor((requests: GraphRequest[]) =>
  inverted(
    requests,
    ({ needs }) => needs,
    (request) => request,
  ),
);
const readersIn = keptFor((requests: GraphRequest[]) => {
  const bySource = new Map<string, { request: GraphRequest; read: Read }[]>();
  for (const request of requests) for (const read of request.reads) append(bySource, sourceOf(read), { request, read });
  return bySource;
});

/** Each part is made when it is first used, and kept. The record must not change afterwards. */
export function indexOf({ graph, reruns }: DetailedRecord): GraphIndex {
  return {
    get modules() {
      return modulesByPath(graph.modules);
    },
    get requests() {
      return requestsById(graph.requests);
    },
    get reruns() {
      return rerunsById(reruns);
    },
    get importers() {
      return importersIn(graph.modules);
    },
    get dependents() {
      return dependentsIn(graph.requests);
    },
    get owners() {
      return ownersIn(graph.modules);
    },
  };
}

/** Makes the parts that the first questions need, one in each step. */
export function* indexAhead({ graph }: DetailedRecord): Generator<unknown> {
  for (const make of [readersIn, dependentsIn, requestsById]) yield make(graph.requests);
  for (const make of [modulesByPath, ownersIn, importersIn]) yield make(graph.modules);
}

/** The distinct reads of one source: thousands of modules read the same few options. */
interface SourceReads {
  /** Those that name no key. */
  whole: RecordedRead[];
  byFirstKey: Map<string, RecordedRead[]>;
}

const keptReads = keptAnswers<GraphRequest[], SourceReads>();

export function readsOf({ graph }: DetailedRecord, source: string): SourceReads {
  return keptReads(graph.requests, source, () => {
    const distinct = new Map<string, RecordedRead>();
    for (const { request, read } of readersIn(graph.requests).get(source) ?? []) {
      const id = JSON.stringify(read);
      if (!distinct.has(id)) distinct.set(id, { read, requests: [] });
      distinct.get(id)?.requests.push(request);
    }
    const reads: SourceReads = { whole: [], byFirstKey: new Map() };
    for (const recorded of distinct.values()) {
      const key = "path" in recorded.read ? recorded.read.path[0] : undefined;
      if (key === undefined) reads.whole.push(recorded);
      else append(reads.byFirstKey, key, recorded);
    }
    return reads;
  });
}

/** Leaves out the reads under other top-level keys, which cannot see this one. */
export function readsAround(record: DetailedRecord, source: string, [key]: KeyPath = []): RecordedRead[] {
  const { whole, byFirstKey } = readsOf(record, source);
  return whole.concat(key === undefined ? [...byFirstKey.values()].flat() : (byFirstKey.get(key) ?? []));
}

function byKey<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item> {
  return new Map(items.map((item) => [keyOf(item), item]));
}

function inverted<Item, Value>(
  items: Item[],
  keysOf: (item: Item) => string[],
  valueOf: (item: Item) => Value,
): Map<string, Value[]> {
  const lists = new Map<string, Value[]>();
  for (const item of items) for (const key of keysOf(item)) append(lists, key, valueOf(item));
  return lists;
}
