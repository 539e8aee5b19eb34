import fs from "node:fs";
import { posix } from "node:path";
import ignore from "ignore";
import type { Change } from "../model/index.ts";
import { ifThere, STATE_FOLDER } from "../system/files.ts";
import { lazily } from "../system/lazy.ts";
import { ownOutputs } from "../system/own-outputs.ts";
import type { Disk } from "./disk.ts";
import type { InputKind } from "./kind.ts";

export const picomatch = lazily<typeof import("picomatch")>("picomatch");

/** Entered only where the pattern names them. */
const PASSED_OVER = new Set(["node_modules", ".git", STATE_FOLDER]);

/** After a pattern: leaves out what the .gitignore files in the folders on its way name. */
export const NOT_IGNORED = " outside .gitignore";

type IsIgnored = (path: string) => boolean;

export function escapeGlob(text: string): string {
  return text.replace(/[\\*?[\]{}()!+@|]/g, "\\$&");
}

/** The files that match a pattern, sorted. Wildcards match names that begin with a dot too, and never our own outputs. */
export function matchesOf(pattern: string, disk: Disk): string[] {
  // Every build looks for `public/**`, and most find no reason to load a matcher.
  const plainFolder = /^(\w+)\/\*\*$/.exec(pattern)?.[1];
  if (plainFolder !== undefined && !fs.existsSync(disk.systemPath(plainFolder))) return [];
  const heedsGit = pattern.endsWith(NOT_IGNORED);
  const { base, glob } = picomatch().scan(heedsGit ? pattern.slice(0, -NOT_IGNORED.length) : pattern);
  const start = posix.normalize(base.replace(/\\(.)/g, "$1") || ".");
  if (glob === "") return ifThere(() => fs.statSync(disk.systemPath(start)))?.isFile() ? [start] : [];
  const isMatch = picomatch()(glob, { dot: true });
  const deepest = glob.includes("**") ? Infinity : glob.split("/").length;
  const found: string[] = [];
  const walk = (inside: string, depth: number, parents: readonly string[], isIgnoredAbove: IsIgnored): void => {
    const folder = disk.systemPath(posix.join(start, inside));
    const real = ifThere(() => fs.realpathSync.native(folder));
    // A link may lead back to a folder that we are in.
    if (real === undefined || parents.includes(real)) return;
    const isIgnored = heedsGit ? withRulesOf(folder, inside, isIgnoredAbove) : isIgnoredAbove;
    for (const entry of ifThere(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []) {
      const file = posix.join(inside, entry.name);
      const target = entry.isSymbolicLink() ? ifThere(() => fs.statSync(`${folder}/${entry.name}`)) : entry;
      if (isIgnored(target?.isDirectory() ? `${file}/` : file)) continue;
      if (target?.isFile() && isMatch(file)) found.push(posix.join(start, file));
      const mayEnter = depth < deepest && (!PASSED_OVER.has(entry.name) || glob.includes(entry.name));
      if (target?.isDirectory() && mayEnter) walk(file, depth + 1, [...parents, real], isIgnored);
    }
  };
  walk("", 1, [], () => false);
  const isOutput = ownOutputs(disk.root);
  return found.filter((file) => !isOutput(file)).sort();
}

function withRulesOf(folder: string, inside: string, isIgnoredAbove: IsIgnored): IsIgnored {
  const text = ifThere(() => fs.readFileSync(`${folder}/.gitignore`, "utf8"));
  if (text === undefined) return isIgnoredAbove;
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
  return (path) => {
    const { ignored, unignored } = rules.test(inside === "" ? path : path.slice(inside.length + 1));
    return ignored || (!unignored && isIgnoredAbove(path));
  };
}

export const globInput: InputKind = {
  name: "glob",
  fingerprint: (pattern, world) => world.pack(matchesOf(pattern, world.disk)),
  changes(pattern, before, after, world) {
    const [old, now] = [before, after].map((packed) => world.unpack(packed)?.value as string[] | undefined);
    if (!old || !now) return [{ kind: "cache", name: "evicted" }];
    const onlyIn = (files: string[], others: Set<string>, change: "added" | "removed"): Change[] =>
      files.filter((file) => !others.has(file)).map((file) => ({ kind: "glob", pattern, file, change }));
    return [...onlyIn(now, new Set(old), "added"), ...onlyIn(old, new Set(now), "removed")];
  },
  describe: (pattern) => ({ kind: "glob", pattern }),
};
