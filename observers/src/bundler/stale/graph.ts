import { formatOf, redactConfig } from "@culprit/engine/keys";
import type { GraphRequest, Read, Snapshot } from "@culprit/engine/model";
import { isInstalled } from "@culprit/engine/system";
import { type Input, inputId, type Inputs } from "./inputs.ts";

export interface ReaderInput {
  reader?: string;
  input: Input;
}

/**
 * A request for each reader. No module needs it: the key is read, but the tool rebuilds nothing when it changes, and
 * a forecast must promise neither.
 */
export function readerRequests(inputs: Inputs, prefix: string, all: ReaderInput[]): GraphRequest[] {
  const byReader = new Map<string, Map<string, Read>>();
  for (const { reader, input } of all) {
    // Each folder is searched for a dozen configs that it does not have.
    if (reader === undefined || ("file" in input && input.file.includes("/") && !inputs.bytes(input.file))) continue;
    const reads = byReader.get(reader) ?? new Map<string, Read>();
    byReader.set(reader, reads.set(inputId(input), "path" in input ? { ...input, depth: "value" } : input));
  }
  return [...byReader].map(([reader, reads]) => ({
    id: prefix + reader,
    role: "settings",
    reads: [...reads.values()],
    needs: [],
  }));
}

/** The files and variables behind those requests. */
export function snapshotOf(inputs: Inputs, requests: GraphRequest[]): Pick<Snapshot, "files" | "env"> {
  const snapshot: Pick<Snapshot, "files" | "env"> = { files: {}, env: {} };
  for (const read of requests.flatMap(({ reads }) => reads)) {
    if (read.kind === "env")
      snapshot.env[read.name] = (inputs.valueOf({ kind: "env", name: read.name }) as string | undefined) ?? null;
    if (read.kind !== "key" || read.file in snapshot.files || isInstalled(read.file) || !formatOf(read.file)) continue;
    const value = inputs.parsed(read.file);
    if (value !== undefined) snapshot.files[read.file] = redactConfig(read.file, value);
  }
  return snapshot;
}
