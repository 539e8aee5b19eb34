import fs from "node:fs";
import path from "node:path";
import { tryParseConfig } from "@culprit/engine/keys";
import { valueAt } from "@culprit/engine/model";
import { digest, ifThere, toProjectPath } from "@culprit/engine/system";
import type { Fact } from "../hashed/facts.ts";
import { packageFacts, parseLockfile } from "../hashed/lockfiles.ts";

const LOCKFILES = [
  "node_modules/.pnpm/lock.yaml",
  "node_modules/.package-lock.json",
  "node_modules/.yarn-state.yml",
  "node_modules/.yarn-integrity",
  ".pnp.cjs",
  "bun.lock",
  "package-lock.json",
  "pnpm-lock.yaml",
  "yarn.lock",
];

/** What Vite calls the lockfile: the package manager's list of what is installed, then each patch's name and time. */
export interface Installed {
  lockfile?: string;
  facts: Fact[];
}

export function readInstalled(root: string, folder: string, hashed: string): Installed {
  for (const name of LOCKFILES) {
    const text = ifThere(() => fs.readFileSync(path.join(folder, name), "utf8"));
    if (!text || !hashed.startsWith(text)) continue;
    const lockfile = toProjectPath(root, path.join(folder, name));
    const patches = [...hashed.slice(text.length).matchAll(/(.+?\.patch)([\d.]+)/g)].map(
      ([, patch = "", print = ""]): Fact => ({
        subject: { kind: "file", file: toProjectPath(root, path.join(folder, "patches", patch)) },
        print: digest(print),
        note: "Vite compares a patch by its timestamp.",
      }),
    );
    return { lockfile, facts: [...lockedFacts(lockfile, text), ...(name === ".pnp.cjs" ? [] : patches)] };
  }
  return path.dirname(folder) === folder ? { facts: [] } : readInstalled(root, path.dirname(folder), hashed);
}

function lockedFacts(file: string, text: string): Fact[] {
  const locked = parseLockfile(file, text);
  if (!locked) return [];
  const needed = new Set([...locked.packages.values()].flatMap(({ needs }) => needs));
  const ids = [...locked.packages.keys()];
  const tops = ids.filter((id) => !needed.has(id));
  // Packages that only need each other lie under no top.
  const pulledIn = new Map(packageFacts(locked, tops).map(({ subject, note }) => [JSON.stringify(subject), note]));
  const packages = packageFacts(locked, ids).map((fact) => {
    const note = pulledIn.get(JSON.stringify(fact.subject));
    return note ? { ...fact, note } : fact;
  });
  const lock = file.endsWith(".json") ? tryParseConfig(file, text) : undefined;
  const own = ["name", "version"].flatMap((key): Fact[] => {
    const value = valueAt(lock, [key]);
    const note = "npm copies it from package.json at each install, and Vite hashes the whole file.";
    return typeof value === "string"
      ? [{ subject: { kind: "key", file, path: [key] }, print: value, value, note }]
      : [];
  });
  return [...packages, ...own];
}
