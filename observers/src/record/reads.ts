import type { Change, Graph, Read } from "@culprit/engine/model";

/** The read that sees a change. None for what is no input. */
export function readOf(change: Change | undefined): Read[] {
  if (!change) return [];
  switch (change.kind) {
    case "cache":
    case "unknown":
      return [];
    case "file":
      return [{ kind: "file", file: change.file }];
    case "glob":
      return [{ kind: "glob", pattern: change.pattern }];
    case "key":
      return [{ kind: "key", file: change.file, path: change.path, depth: "value" }];
    case "option":
      return [{ kind: "option", path: change.path, depth: "value" }];
    default:
      return [{ kind: change.kind, name: change.name }];
  }
}

/** The files that were read whole and are no modules. */
export function otherFilesIn({ modules, requests }: Graph): string[] {
  const paths = new Set(modules.map(({ path }) => path));
  return requests.flatMap(({ reads }) =>
    reads.flatMap((read) => (read.kind === "file" && !read.presenceOnly && !paths.has(read.file) ? read.file : [])),
  );
}
