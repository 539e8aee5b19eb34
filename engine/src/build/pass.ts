import { availableParallelism } from "node:os";
import pLimit from "p-limit";
import { type Config, configRequest } from "../bundler/config/config.ts";
import { type App, crawl } from "../bundler/crawl.ts";
import { NEEDED_KINDS } from "../bundler/kinds.ts";
import { fingerprintOf } from "../bundler/link/fingerprint.ts";
import { type Linked, type LinkedFile, linkRequest, publicRequest } from "../bundler/link/link.ts";
import { errorsIn, inOrder } from "../bundler/problems.ts";
import { checkStrays } from "../forecast/strays.ts";
import { type GraphParts, RequestGraph } from "../graph/graph.ts";
import type { RequestNode, Step } from "../graph/request.ts";
import type { Diagnostic } from "../model/index.ts";
import { isBlocklisted } from "../model/blocklist.ts";
import type { Session } from "./session.ts";
import { Sharing } from "./sharing.ts";

/** Enough to keep every core busy, in esbuild or in a plugin's copies. */
const REQUESTS_AT_ONCE = Math.max(32, 4 * availableParallelism());

/** What came of one pass over the requests. It stops at the first stage that fails. */
export interface Pass {
  steps: ReadonlyMap<string, Step>;
  config?: Config;
  app?: App;
  /** For a pass that did not look at the whole app: the modules that it did. */
  edited?: ReadonlySet<string>;
  link?: Step<Linked>;
  files: LinkedFile[];
  errors: Diagnostic[];
  warnings: Diagnostic[];
  /** For each blocklisted option that changed, as JSON of its path: the requests that were spared. */
  spared: Map<string, Set<string>>;
}

export function newGraph(
  session: Session,
  before: GraphParts["before"],
  { predict = false, keepsRuns = false } = {},
): { graph: RequestGraph; spared: Pass["spared"] } {
  const { inputs, settings, runs } = session;
  const { world } = inputs;
  const spared: Pass["spared"] = new Map();
  const limit = pLimit(REQUESTS_AT_ONCE);
  const graph = new RequestGraph({
    inputs,
    before,
    runs,
    keepsRuns,
    kinds: NEEDED_KINDS,
    predict,
    checkBlobs: session.checkBlobs,
    schedule: (work) =>
      limit(() => {
        settings.signal?.throwIfAborted();
        return work();
      }),
    isBlocked(change, readerId) {
      if (change.kind !== "option" || !isBlocklisted(world.options, change.path)) return false;
      const id = JSON.stringify(change.path);
      spared.set(id, (spared.get(id) ?? new Set<string>()).add(readerId));
      return true;
    },
  });
  return { graph, spared };
}

export async function runPass(
  session: Session,
  before: ReadonlyMap<string, RequestNode>,
  { predict = false } = {},
): Promise<Pass> {
  const { inputs, settings, clock } = session;
  const { world } = inputs;
  const { graph, spared } = newGraph(session, before, { predict });
  const finish = (errors: Diagnostic[], parts: Partial<Pass>): Pass => {
    const warnings = inOrder([...graph.steps.values()].flatMap(({ node }) => node.warnings ?? []));
    return { steps: graph.steps, files: [], errors, warnings, spared, ...parts };
  };

  const loaded = await graph.demand(
    configRequest(world.mode, session.overrides),
    "options",
    JSON.stringify(session.overrides),
  );
  const config = loaded.node.value;
  if (!config) return finish(loaded.node.errors ?? [], {});
  world.options = config.options;
  graph.shared = Sharing.of(session, config);

  clock.enter("compile");
  const app = await crawl(graph, (done, total) => settings.onProgress?.({ phase: "compile", done, total }));
  if (predict) await checkStrays(graph, before.keys(), world.disk);
  const errors = errorsIn(app, world.disk);
  // A module that is yet to be compiled may no longer have the import that now fails.
  if (errors.length > 0 && !predict) return finish(errors, { config, app });

  clock.enter("link");
  settings.onProgress?.({ phase: "link", done: app.units.size, total: app.units.size });
  const link = await graph.demand(linkRequest(app), "app", fingerprintOf(app));
  const files = withPublicFiles(graph, link.node.value?.files ?? []);
  const failures = [link, graph.step(publicRequest, "files")].flatMap(({ node }) => node.errors ?? []);
  return finish(failures, { config, app, link, files });
}

export function withPublicFiles(graph: RequestGraph, linked: LinkedFile[]): LinkedFile[] {
  const taken = new Set(linked.flatMap(({ path, name }) => [path, name]));
  const copied = (graph.step(publicRequest, "files").node.value ?? []).flatMap((file) => {
    if (linked.some(({ path }) => path === file.path)) return [];
    return [taken.has(file.name) ? { ...file, name: `public/${file.name}` } : file];
  });
  return [...linked, ...copied];
}
