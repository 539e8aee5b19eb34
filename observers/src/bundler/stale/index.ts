import { distinctBy } from "@culprit/engine/lists";
import { UNCHECKED } from "@culprit/engine/model";
import { isInstalled } from "@culprit/engine/system";
import { type ReaderInput, readerRequests, snapshotOf } from "./graph.ts";
import { inputId, type Inputs } from "./inputs.ts";
import { type Entry, nextLedger, rebased, staleInputs } from "./ledger.ts";
import { tracedInputs } from "./traced-inputs.ts";
import { uncheckedUses } from "./uses.ts";

/** Finds the inputs that changed under reused modules. `isInStep`: no other build has used the cache since `before`. */
export function checkInputs(inputs: Inputs, before: Entry[], isInStep: boolean) {
  const traced = tracedInputs(inputs);
  const ofConfig = traced.flatMap(({ read, input }): Required<ReaderInput>[] => {
    const isCode = input.kind === "file" && /\.[cm]?[jt]s$/.test(input.file);
    const isOwn = !isInstalled(inputs.pathOf(read.reader)) || /(Environment|Dotenv)Plugin\.js$/.test(read.reader);
    return read.loader === undefined && isOwn && !isCode ? [{ reader: inputs.nameOf(read.reader), input }] : [];
  });
  const configReads = distinctBy(
    ofConfig.map(({ input }) => input),
    inputId,
  );
  const { type, dropped, earlierBuilds } = inputs.notes.cache;
  const kept = dropped || (type !== "filesystem" && earlierBuilds === 0) ? [] : before;
  const ledger = nextLedger(
    inputs,
    isInStep ? kept : rebased(inputs, kept),
    uncheckedUses(inputs, traced),
    configReads,
  );
  const requests = [...readerRequests(inputs, "run ", ofConfig), ...readerRequests(inputs, UNCHECKED, ledger)];
  return { ledger, configReads, stale: staleInputs(inputs, ledger), requests, snapshot: snapshotOf(inputs, requests) };
}
