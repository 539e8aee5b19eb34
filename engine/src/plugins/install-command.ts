import type { Json } from "../model/json.ts";

const LOCKFILES = {
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
};

/** By the package manager that `packageManager` names, or else the one whose lockfile is nearest. */
export function installCommand(
  name: string,
  declared: Json | undefined,
  findUp: (file: string) => string | undefined,
): string {
  const named = typeof declared === "string" ? /^(npm|pnpm|yarn|bun)@/.exec(declared)?.[1] : undefined;
  const found = Object.entries(LOCKFILES).flatMap(([lockfile, manager]) => {
    const file = findUp(lockfile);
    return file === undefined ? [] : [{ manager, height: file.split("/").length }];
  });
  const manager = named ?? found.sort((a, b) => a.height - b.height)[0]?.manager ?? "npm";
  return `${manager} ${manager === "npm" ? "install" : "add"} -D ${name}`;
}
