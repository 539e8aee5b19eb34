import { posix } from "node:path";
import { startsWithPath } from "@culprit/engine/model";
import { isInstalled, isOutside } from "@culprit/engine/system";
import type { TracedRead } from "../notes.ts";
import type { Input, Inputs } from "./inputs.ts";
import { CHECKERS, MANIFEST_KEYS } from "./known-readers.ts";

export interface TracedInput {
  input: Input;
  read: TracedRead;
  inferred?: true;
}

/** Narrows the trace down to inputs: the deepest keys where they were seen, and nothing that only a checker read. */
export function tracedInputs(inputs: Inputs): TracedInput[] {
  const reads = inputs.notes.traced.filter(
    ({ reader, loader }) => ![reader, loader ?? reader].some((file) => CHECKERS.test(inputs.nameOf(file))),
  );
  const keysSeen = new Map<string, string[][]>();
  const placeOf = (file: string, { loader }: TracedRead): string => `${file}\n${loader}`;
  for (const read of reads) {
    if (read.kind !== "file" || !read.keys) continue;
    keysSeen.set(placeOf(read.path, read), [...(keysSeen.get(placeOf(read.path, read)) ?? []), ...read.keys]);
  }

  return reads.flatMap((read): TracedInput[] => {
    if (read.kind === "env") return [{ read, input: { kind: "env", name: read.name } }];
    const file = inputs.pathOf(read.path);
    // What browserslist reads is told from a list, since it reads it once for all who ask.
    if (isScratch(inputs, file) || inputs.nameOf(read.reader) === "browserslist") return [];
    const seen = keysSeen.get(placeOf(read.path, read));
    if (posix.basename(file) === "package.json" && isInstalled(inputs.pathOf(read.reader))) {
      const key = read.loader === undefined ? undefined : MANIFEST_KEYS[inputs.nameOf(read.loader)];
      if (key !== undefined) return [{ read, input: { kind: "key", file, path: [key] }, inferred: true }];
      // Libraries open it for one key or another, and all of it would raise an alarm at each release.
      if (!seen) return [];
    }
    if (!seen || (seen.every((key) => key.length === 0) && posix.basename(file) !== "package.json"))
      return [{ read, input: inputs.whole(file) }];
    const isDeepest = (key: string[]): boolean =>
      key.length > 0 && !seen.some((other) => other.length > key.length && startsWithPath(other, key));
    return (read.keys ?? []).filter(isDeepest).map((path) => ({ read, input: { kind: "key", file, path } }));
  });
}

/** Outputs and caches, and what lies outside the project and is not there either. */
function isScratch(inputs: Inputs, file: string): boolean {
  const isOutput = file.startsWith(`${inputs.pathOf(inputs.notes.outputFolder)}/`);
  return (
    isOutput ||
    /(^|\/)(\.?[\w-]*cache|\.git|\.culprit)\//.test(file) ||
    (isOutside(file) && !isWorkspaceFile(inputs, file))
  );
}

function isWorkspaceFile(inputs: Inputs, file: string): boolean {
  return inputs.bytes(file) !== undefined && (/^(\.\.\/)+[^/]+$/.test(file) || !/(^|\/)(te?mp|Temp|T)\//.test(file));
}
