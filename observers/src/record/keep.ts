import { History, segment } from "@culprit/engine/history";
import { redactDiagnostic } from "@culprit/engine/keys";
import { type BuildRecord, type Cause, type Diagnostic, RECORD_FORMAT, type Series } from "@culprit/engine/model";
import { gitState } from "@culprit/engine/system";
import { type ObservedTool, TRIAL_INBOX } from "../messages.ts";
import type { Account } from "../observer.ts";
import { observerOf } from "../observers.ts";
import { linkTo } from "../preload/link.ts";
import { heldToContract } from "./contract.ts";
import { limitsIn } from "./limits.ts";
import { recall, recallAhead, remember, rememberedId } from "./memory.ts";
import { secretsOf } from "./secrets.ts";

/** Loads what explaining needs, if the next build is like the last. */
export async function prepare(root: string): Promise<void> {
  const last = new History(root).latest();
  if (!last || last.tool === "culprit") return;
  await observerOf(last.tool);
  recallAhead(root, last);
}

/** Explains one build's notes, and adds the record to the history. */
export async function recordNotes(
  root: string,
  tool: ObservedTool,
  notes: unknown,
  env = process.env,
  node = process.versions.node,
): Promise<BuildRecord> {
  const inbox = process.env[TRIAL_INBOX];
  if (inbox === undefined) {
    const account = await explain(root, tool, notes, true, env);
    return keep(root, { ...account, snapshot: { ...account.snapshot, tools: { ...account.snapshot.tools, node } } });
  }
  linkTo({ root, inbox, flag: "", hadNodeOptions: false }).handOver(tool, notes);
  return (await tryNotes(root, tool, notes, false)).record;
}

/** Explains one build's notes, and keeps nothing. Without the past, the build is taken for a baseline. */
export async function tryNotes(
  root: string,
  tool: ObservedTool,
  notes: unknown,
  withPast: boolean,
): Promise<{ account: Account; record: BuildRecord }> {
  const account = await explain(root, tool, notes, withPast, process.env);
  return { account, record: partsOf(root, account).record };
}

async function explain(
  root: string,
  tool: ObservedTool,
  notes: unknown,
  withPast: boolean,
  env: NodeJS.ProcessEnv,
): Promise<Account> {
  const observer = await observerOf(tool);
  const secrets = secretsOf(root, env);
  let isForgotten = false;
  const told = await observer.explain(notes, {
    root,
    secrets,
    recall<State>(series: Series) {
      const last = withPast ? recall<State>(root, series) : undefined;
      isForgotten = withPast && !last && previousId(root, series) !== null;
      return last;
    },
  });
  const hidden = (problem: Diagnostic): Diagnostic => redactDiagnostic(problem, secrets);
  const account = isForgotten ? { ...told, causes: told.causes.map(asNewBaseline) } : told;
  return {
    ...account,
    warnings: account.warnings.map(hidden),
    ...(account.errors && { errors: account.errors.map(hidden) }),
  };
}

/** An observer that recalls nothing takes the build for the first, and its cache for empty. Neither need be so. */
function asNewBaseline(cause: Cause): Cause {
  if (cause.kind !== "cache" || !cause.note?.includes("baseline")) return cause;
  const note = "What was kept of the last build is damaged or gone, so this one is a new baseline.";
  const { name, ...rest } = cause;
  return name === "disabled" ? { ...cause, note } : { ...rest, kind: "unknown", note };
}

/** Where a record cannot be read, only the observer's own state tells whether it was of this series. */
function previousId(root: string, series: Series): number | null {
  const { id, isDirect } = new History(root).previous(series);
  return isDirect ? id : (rememberedId(root, series) ?? id);
}

function partsOf(
  root: string,
  account: Account,
): Pick<Account, "graph" | "reruns" | "snapshot"> & { record: BuildRecord } {
  const {
    graph,
    reruns,
    snapshot,
    state: _state,
    places: _places,
    results: _results,
    ...summary
  } = heldToContract(account);
  const git = gitState(root);
  const previous = previousId(root, summary);
  return {
    graph,
    reruns,
    snapshot,
    record: { format: RECORD_FORMAT, id: 0, previous, ...summary, ...(git && { git }) },
  };
}

function keep(root: string, account: Account): BuildRecord {
  const history = new History(root);
  const { graph, reruns, snapshot, record: unnumbered } = partsOf(root, account);
  const segments = [
    ...segment(graph.modules, ({ path }) => path).map((modules) => ({ modules, requests: [] })),
    ...segment(graph.requests, ({ id }) => id).map((requests) => ({ modules: [], requests })),
  ];
  const details = {
    graph: segments.map((part) => history.putObject(part)),
    reruns: history.putObject(reruns),
    snapshot: history.putObject(snapshot),
  };
  const record = history.append(unnumbered, details, limitsIn(root, history));
  if (record.id !== 0) remember(root, record.id, account);
  return record;
}
