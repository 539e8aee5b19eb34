import { lastPassed, modulesOfBuild, originsOf, traceDownloads } from "../downloads/index.ts";
import type { History, Previous } from "../history/history.ts";
import { valueAt } from "../model/json.ts";
import type { BuildRecord, Output } from "../model/record.ts";
import type { Findings } from "./conclude.ts";
import type { Session } from "./session.ts";

const HASH_IN_NAME = /-([A-Z2-7]{8})(?:\.\w*)?$/;

/** What a returning visitor downloads again. Nobody visits a development build, or one for Node. */
export function downloadsOf(
  session: Session,
  findings: Findings,
  previous: Previous | undefined,
): Pick<BuildRecord, "outputs" | "downloads"> | undefined {
  const { history, series, store } = session;
  const isForNode = valueAt(session.latest?.table.config?.options, ["platform"]) === "node";
  if (!history || series.mode === "development" || isForNode || findings.errors.length > 0) return undefined;
  const before = previous?.record?.status === "failed" ? lastPassed(history, series) : previous?.record;
  const isDirect = previous?.isDirect === true && before === previous.record;
  let originOf: ReturnType<typeof originsOf> | undefined;
  return traceDownloads(findings.outputs, before, {
    hashesOf: ({ name, file }) => (file.endsWith(`/${name}`) ? [] : (HASH_IN_NAME.exec(file)?.slice(1) ?? [])),
    contentOf: ({ hash = "" }) => store.findBlob(hash),
    originOf: (output) => (originOf ??= origins(session, history, findings, before, isDirect))(output),
  });
}

function origins(
  session: Session,
  history: History,
  { causes, reruns, graph }: Findings,
  before: BuildRecord | undefined,
  isDirect: boolean,
): ReturnType<typeof originsOf> {
  const [first, second] = causes;
  // The usual edit has one cause, and needs no look at the graph.
  const isPlain = isDirect && first !== undefined && first.kind !== "cache" && !second;
  const parts = isPlain ? [] : graph.slice(session.latest?.table.segments.length);
  const modules = parts.flatMap((hash) => history.findGraph(hash)?.modules ?? []);
  const owners = new Map(modules.flatMap(({ path, requests }) => requests.map((id) => [id, path])));
  return originsOf({
    causes,
    reruns,
    modules,
    isDirect,
    recordsEveryRead: true,
    moduleOf: (id) => (id.startsWith("resolve ") ? undefined : owners.get(id)),
    modulesBefore: () => (before ? modulesOfBuild(history, before.id) : []),
    heldBy: ({ name }: Output) => modules.flatMap(({ path, outputs }) => (outputs.includes(name) ? path : [])),
  });
}
