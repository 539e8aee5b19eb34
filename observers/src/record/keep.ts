import { History, segment } from "@culprit/engine/history";
import { type BuildRecord, RECORD_FORMAT } from "@culprit/engine/model";
import { gitState } from "@culprit/engine/system";
import type { ObservedTool } from "../messages.ts";
import type { Account } from "../observer.ts";
import { observerOf } from "../observers.ts";
import { heldToContract } from "./contract.ts";
import { recall, remember } from "./memory.ts";

/** Explains one build's notes, and adds the record to the history. */
export async function recordNotes(root: string, tool: ObservedTool, notes: unknown): Promise<BuildRecord> {
  const observer = await observerOf(tool);
  return keep(root, await observer.explain(notes, { root, recall: (series) => recall(root, series) }));
}

function keep(root: string, account: Account): BuildRecord {
  const history = new History(root);
  const { graph, reruns, snapshot, state: _state, places: _places, ...summary } = heldToContract(account);
  const git = gitState(root);
  const segments = [
    ...segment(graph.modules, ({ path }) => path).map((modules) => ({ modules, requests: [] })),
    ...segment(graph.requests, ({ id }) => id).map((requests) => ({ modules: [], requests })),
  ];
  const record = history.append(
    { format: RECORD_FORMAT, id: 0, previous: history.latest(summary)?.id ?? null, ...summary, ...(git && { git }) },
    {
      graph: segments.map((part) => history.putObject(part)),
      reruns: history.putObject(reruns),
      snapshot: history.putObject(snapshot),
    },
  );
  remember(root, record.id, account);
  return record;
}
