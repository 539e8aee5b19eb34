import path from "node:path";
import { keptFor, type NameHints, type Output, principalOf, unhashedName } from "@culprit/engine/model";
import { toProjectPath } from "@culprit/engine/system";
import { pairOutputs } from "../record/outputs.ts";
import type { Build } from "./build.ts";

const names = keptFor((_: Build) => new Map<string, string>());
const notesByFile = keptFor(({ notes }: Build) => new Map(notes.outputs.map((output) => [output.file, output])));

/** A source map goes by what the tool says of its script. */
export function hintsOf(build: Build, file: string): NameHints {
  const principal = principalOf(file);
  const { chunk, hashes, standIn } = notesByFile(build).get(principal) ?? notesByFile(build).get(file) ?? {};
  const isAllHash = hashes?.includes(path.basename(principal).split(".")[0] ?? "");
  return { chunk: chunk ?? (isAllHash ? standIn : undefined), hashes };
}

export function outputName(build: Build, file: string): string {
  const name =
    names(build).get(file) ?? unhashedName(toProjectPath(build.notes.outputFolder, file), hintsOf(build, file));
  names(build).set(file, name);
  return name;
}

export function outputsOf(build: Build): Output[] {
  const before = build.previous?.record.outputs.filter(({ change }) => change !== "removed") ?? [];
  // A build that failed before it wrote anything has removed nothing either.
  if (build.notes.outputs.length === 0 && build.notes.errors.length > 0)
    return before.map((old) => ({ ...old, change: "same" }));
  const written = build.notes.outputs.map(({ file, entry, bytes, hash }) => ({
    name: outputName(build, file),
    file: build.pathOf(file),
    ...(entry !== undefined && { entry: build.pathOf(entry) }),
    bytes,
    hash: hash || (before.find((old) => old.file === build.pathOf(file))?.hash ?? ""),
  }));
  return pairOutputs(written, before);
}
