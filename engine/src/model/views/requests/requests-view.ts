import { explainModule } from "../../explain-module.ts";
import { formatCount, formatNumber } from "../../format.ts";
import { indexOf, type GraphIndex } from "../../graph-index.ts";
import type { GraphModule, GraphRequest, Rerun } from "../../graph.ts";
import { say, strong, type Sentence } from "../../sentence.ts";
import { unitOf } from "../../wording.ts";
import type { CauseMark } from "../causes.ts";
import type { PanelSelection } from "../queries.ts";
import { hasChanged, modulesIn, type Scene } from "../scene.ts";
import { some, type Some, someAs } from "../some.ts";
import { groupStatus } from "../status.ts";
import { inLanes, type Flow, type Wire } from "./lanes.ts";
import { differenceOf, differencesOf, readItem, type Difference, type ReadItem } from "./reads.ts";
import { choicesOf, costliestFirst, startOf, type RequestsChoice, type Start } from "./start.ts";
import { titleOf } from "./titles.ts";

export interface RequestItem {
  id: string;
  title: Sentence;
  outcome: Rerun["outcome"] | "held";
  status: string;
  marks: CauseMark[];
  /** Its own reads that differed; where none is recorded and no request woke it, the causes that it is charged to. */
  differences: Some<Difference>;
  /** The requests whose new results woke it. */
  wokenBy: Some<Sentence>;
  /** Said where early cutoff stopped the spread. */
  cutoff?: string;
  reads: Some<ReadItem>;
}

export interface RequestsView {
  /** Absent where the build reached no module. */
  subject?: { kind: Start["kind"]; name: string };
  answer: Sentence;
  tally: string;
  /** The way that the changes took, each request after those that it needs. */
  flow: RequestItem[];
  wires: Wire[];
  /** The rest of the requests behind it. */
  others: Some<RequestItem>;
  /** Where the record holds no request for it: the causes that rebuilt it. */
  causes: Some<Difference>;
  choices: Some<RequestsChoice>;
}

const MOST = { flow: 24, withQuiet: 7, others: 40, reads: 40, differences: 5, wokenBy: 4, modules: 4 };

const STATUSES: Record<Rerun["outcome"], string> = {
  new: "first run",
  changed: "new result",
  same: "same result",
  restored: "restored from the cache",
  failed: "failed",
};

export function requestsOf(scene: Scene, selection: PanelSelection | undefined, search = ""): RequestsView {
  const start = startOf(scene, selection);
  const index = indexOf(scene.record);
  const { modules, links, answer } = scopeOf(scene, start);
  const own = modules.flatMap(({ requests }) => requests);
  const behind = inOrderOfNeed(index, [...own, ...links]);
  const shown = worthDrawing(index, behind, links);
  const flow = behind.filter((request) => shown.has(request));
  const others = behind.filter((request) => !shown.has(request)).reverse();
  const path = start?.kind === "module" && own.length === 0 ? start.path : undefined;
  const causes = scene.record.causes.filter((cause) => path !== undefined && cause.modules.includes(path));
  return {
    ...(start && { subject: { kind: start.kind, name: start.kind === "module" ? start.path : start.group.label } }),
    answer,
    tally: tallyOf(index, behind),
    flow: flow.map((request) => itemOf(scene, request)),
    wires: inLanes(wiresOf(index, flow, new Set(own))),
    others: someAs(others, MOST.others, (request) => itemOf(scene, request)),
    causes: someAs(causes, MOST.differences, (cause) => differenceOf(scene, cause)),
    choices: choicesOf(scene, search),
  };
}

function scopeOf(
  scene: Scene,
  start: Start | undefined,
): { modules: GraphModule[]; links: string[]; answer: Sentence } {
  const { record } = scene;
  const unit = unitOf(record.tool);
  if (!start) return { modules: [], links: [], answer: say`Build ${record.id} recorded no ${unit}s.` };
  const linking = record.graph.requests.filter(({ role }) => role === "link").map(({ id }) => id);
  // Copying public files takes no module.
  const links = linking.filter((id) => record.tool !== "culprit" || !id.startsWith("public "));
  if (start.kind === "module") {
    const module = scene.modules.get(start.path);
    const [answer = []] = explainModule(record, start.path).sentences;
    return { modules: module ? [module] : [], links: module ? links : [], answer };
  }
  const held = modulesIn(scene, start.group);
  const rebuilt = costliestFirst(scene, held).filter(({ path }) => scene.rebuilt.has(path));
  const what = say`${strong(start.group.label)} ${[hasChanged(start.group) ? "was written" : "stayed the same"]} in build ${record.id}.`;
  if (held.length === 0) return { modules: [], links: linking, answer: what };
  const few = rebuilt.length > MOST.modules ? `; ${MOST.modules} of them are shown` : "";
  const answer = say`${what} Its ${unit}s: ${groupStatus(scene, rebuilt.length, held.length)}${few}.`;
  return { modules: rebuilt.slice(0, MOST.modules), links, answer };
}

function inOrderOfNeed(index: GraphIndex, roots: string[]): GraphRequest[] {
  const seen = new Set<string>();
  const ordered: GraphRequest[] = [];
  // An id is yet to be visited, and a request is done. A chain can be too long for recursion.
  const stack: (string | GraphRequest)[] = roots.toReversed();
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    if (typeof next !== "string") {
      ordered.push(next);
      continue;
    }
    const request = index.requests.get(next);
    if (!request || seen.has(next)) continue;
    seen.add(next);
    stack.push(request);
    for (const needed of request.needs.toReversed()) stack.push(needed);
  }
  return ordered;
}

/** The compiling and the link, what ran again, and what a cutoff spared. On a first run all is new, and none of it news. */
function worthDrawing({ reruns }: GraphIndex, behind: GraphRequest[], links: string[]): Set<GraphRequest> {
  const outcome = (id: string) => reruns.get(id)?.outcome;
  const ranked = [
    ...behind.filter(({ id, role }) => role === "compile" || links.includes(id)),
    ...behind.filter(({ id }) => outcome(id) === "failed"),
    ...behind.filter(({ id }) => outcome(id) !== undefined && outcome(id) !== "new"),
    ...behind.filter(({ needs }) => needs.some((id) => outcome(id) === "same")),
  ];
  const drawn = new Set([...new Set(ranked)].slice(0, MOST.flow));
  // While there is room, what the compiling needs is drawn too, and then the resolving of imports.
  const needed = new Set(behind.flatMap(({ role, needs }) => (role === "compile" ? needs : [])));
  const nearby = [...behind.filter(({ id }) => needed.has(id)), ...behind.filter(({ role }) => role === "resolve")];
  for (const request of nearby) if (drawn.size < MOST.withQuiet) drawn.add(request);
  return drawn;
}

function wiresOf({ reruns }: GraphIndex, flow: GraphRequest[], linked: Set<string>): Omit<Wire, "lane">[] {
  return flow.flatMap((request, to) =>
    flow.slice(0, to).flatMap(({ id }, from) => {
      const isLinked = request.role === "link" && linked.has(id);
      if (!isLinked && !request.needs.includes(id)) return [];
      const [source, woken] = [reruns.get(id), reruns.get(request.id)];
      // A link names no module among what woke it, but is charged to the causes of those that did.
      const carried = isLinked
        ? source?.causes.some((cause) => woken?.causes.includes(cause))
        : woken?.via.includes(id);
      const state: Flow = source?.outcome === "same" ? "stopped" : carried ? "changed" : "held";
      return [{ from, to, flow: state }];
    }),
  );
}

function tallyOf({ reruns }: GraphIndex, behind: GraphRequest[]): string {
  if (behind.length === 0) return "No requests are recorded for it.";
  const outcomes = behind.flatMap(({ id }) => reruns.get(id)?.outcome ?? []);
  const restored = outcomes.filter((outcome) => outcome === "restored").length;
  const same = outcomes.filter((outcome) => outcome === "same").length;
  const ran = outcomes.length - restored;
  return [
    `${ran === 0 ? "None" : formatNumber(ran)} of ${formatCount(behind.length, "request")} ran`,
    ...(same > 0 ? [`${formatNumber(same)} came out the same`] : []),
    ...(restored > 0 ? [`${formatNumber(restored)} restored`] : []),
  ].join(" · ");
}

function itemOf(scene: Scene, request: GraphRequest): RequestItem {
  const { record } = scene;
  const index = indexOf(record);
  const rerun = index.reruns.get(request.id);
  const charged = new Set(rerun?.causes.flatMap((number) => record.causes[number] ?? []));
  const via = some(rerun?.via.flatMap((id) => index.requests.get(id) ?? []) ?? [], MOST.wokenBy);
  let differences: Some<Difference> = { items: [], more: 0 };
  if (rerun && rerun.differed.length > 0) differences = differencesOf(scene, rerun, MOST.differences);
  else if (via.items.length === 0 && request.role !== "link") {
    differences = someAs([...charged], MOST.differences, (cause) => differenceOf(scene, cause));
  }
  return {
    id: request.id,
    title: titleOf(request, record.tool),
    outcome: rerun?.outcome ?? "held",
    // A failed build may never have come to it.
    status: rerun ? STATUSES[rerun.outcome] : record.status === "ok" ? "cached" : "not run",
    marks: scene.groups.filter(({ causes }) => causes.some((cause) => charged.has(cause))).map(({ mark }) => mark),
    differences,
    wokenBy: {
      ...via,
      items: [...via.items.map((other) => titleOf(other, record.tool)), ...modulesWaking(scene, request)],
    },
    ...(rerun?.outcome === "same" && { cutoff: cutoffAt(scene, request) }),
    reads: someAs(request.reads, MOST.reads, (read) => readItem(record, read)),
  };
}

/** The engine's link takes every module, and its record lists none of them. */
function modulesWaking({ record, rebuilt, cameOutSame }: Scene, { id }: GraphRequest): Sentence[] {
  const count = [...rebuilt].filter((path) => !cameOutSame.has(path)).length;
  const isWoken = record.tool === "culprit" && id.startsWith("link ") && indexOf(record).reruns.has(id);
  return isWoken && count > 0 ? [say`${formatCount(count, "module")} with a new result`] : [];
}

function cutoffAt({ record }: Scene, { id, role }: GraphRequest): string {
  // Other tools go on with a result whether it is new or not.
  if (record.tool !== "culprit" || role === "link") return "It ran again and gave the same result.";
  const { dependents, reruns } = indexOf(record);
  const spared = (dependents.get(id) ?? []).filter((other) => !reruns.has(other.id)).length;
  const saving = spared > 0 && record.status === "ok" ? `, which spared ${formatCount(spared, "request")}` : "";
  return `Early cutoff: the change stopped here${saving}.`;
}
