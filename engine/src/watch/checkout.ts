import fs from "node:fs";
import path from "node:path";
import { ifThere } from "../system/files.ts";

/** An older lock was left by a crash, or belongs to a commit whose message is being written. */
const LONGEST_CHECKOUT_MS = 15_000;

/** Whether git may be halfway through rewriting the files: it holds the index's lock for as long as it does. */
export function isCheckoutUnderWay(root: string): boolean {
  for (let folder = root; ; folder = path.dirname(folder)) {
    const dotGit = path.join(folder, ".git");
    if (fs.existsSync(dotGit)) {
      // In a worktree or a submodule, `.git` is a file that names the folder.
      const named = /^gitdir: (.*)/.exec(ifThere(() => fs.readFileSync(dotGit, "utf8")) ?? "")?.[1];
      const lock = ifThere(() => fs.statSync(path.resolve(folder, named ?? ".git", "index.lock")));
      return lock !== undefined && Math.abs(Date.now() - lock.mtimeMs) < LONGEST_CHECKOUT_MS;
    }
    if (folder === path.dirname(folder)) return false;
  }
}
