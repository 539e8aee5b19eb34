import { isJsonObject } from "../json.ts";
import { CACHE_EVENTS, type Subject } from "../record.ts";
import type { GraphFilter, PanelAnswer, PanelQuery, PanelSelection, PanelTarget } from "./queries.ts";
import { count, fields, listOf, oneOf, optional, tagged, text, type Check } from "./shapes.ts";

/** A place in a file, counted from 1. */
export interface PanelPosition {
  line: number;
  column: number;
}

export type PanelToHost =
  /** The panel listens before it sends its first query, so a host may hold a `reveal` until then. */
  | { type: "query"; id: number; query: PanelQuery }
  /** Open the target's file: at `position` if there is one (an error's), or else at the subject's key. */
  | { type: "open"; target: PanelTarget; position?: PanelPosition }
  /** Open the editor's diff for a cause of that build. */
  | { type: "showChange"; target: PanelTarget; build: number }
  | { type: "build" };

export type HostToPanel =
  | { type: "answer"; id: number; answer: PanelAnswer }
  | { type: "error"; id: number; message: string }
  | { type: "historyChanged" }
  /** Select the target, in that build or else in the newest. */
  | { type: "reveal"; target: PanelTarget; build?: number };

const named = { name: text };
const namedInFile = { name: text, file: optional(text) };
const subject = tagged<Subject["kind"]>("kind", {
  file: { file: text },
  glob: { pattern: text, file: text },
  key: { file: text, path: listOf(text) },
  option: { path: listOf(text), file: optional(text) },
  env: namedInFile,
  package: namedInFile,
  tool: namedInFile,
  tag: named,
  expiry: named,
  uncacheable: named,
  cache: { name: oneOf(...CACHE_EVENTS) },
  unknown: {},
});

const targets = { subject: { subject }, module: { path: text } };
const target = tagged<PanelTarget["kind"]>("kind", targets);
const selection = tagged<PanelSelection["kind"]>("kind", { ...targets, node: { id: text } });
const filter = tagged<GraphFilter["kind"]>("kind", { rebuilt: {}, cause: { id: text } });
const folding = fields({ expanded: listOf(text), collapsed: listOf(text) });

const query = tagged<PanelQuery["view"]>("view", {
  overview: { build: optional(count) },
  requests: { build: count, search: text, selection: optional(selection) },
  treemap: { build: count, by: oneOf("size", "time"), root: text, selection: optional(selection) },
  trends: { build: count, selection: optional(selection) },
  graph: { build: count, folding, filter: optional(filter), selection: optional(selection) },
  outputs: { build: count },
  builds: {},
  search: { build: count, text },
  comparison: { build: count, against: optional(count) },
  details: { build: count, selection },
});

const panelToHost = tagged<PanelToHost["type"]>("type", {
  query: { id: count, query },
  open: { target, position: optional(fields({ line: count, column: count })) },
  showChange: { target, build: count },
  build: {},
});

const answer: Check = (value) => isJsonObject(value) && text(value.view);

const hostToPanel = tagged<HostToPanel["type"]>("type", {
  answer: { id: count, answer },
  error: { id: count, message: text },
  historyChanged: {},
  reveal: { target, build: optional(count) },
});

export function isPanelToHost(message: unknown): message is PanelToHost {
  return panelToHost(message);
}

/** A subject in a `reveal` must be bare: pass a cause through `subjectTarget`. */
export function isHostToPanel(message: unknown): message is HostToPanel {
  return hostToPanel(message);
}
