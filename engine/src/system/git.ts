import fs from "node:fs";
import path from "node:path";
import type { BuildRecord } from "../model/index.ts";
import { ifThere } from "./files.ts";

const textOf = (...parts: string[]): string | undefined =>
  ifThere(() => fs.readFileSync(path.resolve(...parts), "utf8").trim());

/** The checkout's commit and branch. Read from git's files: starting git would cost more than a build with nothing to do. */
export function gitState(root: string): BuildRecord["git"] {
  for (let folder = root; ; folder = path.dirname(folder)) {
    // In a worktree or a submodule, `.git` is a file that names the real folder.
    const gitFolder = path.resolve(folder, textOf(folder, ".git")?.replace(/^gitdir: /, "") ?? ".git");
    const head = textOf(gitFolder, "HEAD");
    if (head !== undefined) return stateOf(gitFolder, head);
    if (folder === path.dirname(folder)) return undefined;
  }
}

function stateOf(gitFolder: string, head: string): BuildRecord["git"] {
  if (!head.startsWith("ref: ")) return { commit: head };
  const reference = head.slice("ref: ".length);
  const common = path.resolve(gitFolder, textOf(gitFolder, "commondir") ?? ".");
  const commit =
    textOf(common, reference) ??
    textOf(common, "packed-refs")
      ?.split("\n")
      .find((line) => line.endsWith(` ${reference}`))
      ?.split(" ")[0];
  return { ...(commit && { commit }), branch: reference.replace("refs/heads/", "") };
}
