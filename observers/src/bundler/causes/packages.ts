import { type Change, formatFew, keptFor, valueAt } from "@culprit/engine/model";
import { installedPackageOf } from "@culprit/engine/system";
import type { Build } from "../build.ts";

const DEPENDENCY_KEYS = ["dependencies", "devDependencies", "optionalDependencies"];

const nameOf = (folder: string): string => installedPackageOf(folder)?.name ?? folder;

/** The bundler and the packages of its loaders. */
export const toolFolders = keptFor((build: Build): Set<string> => {
  const loaders = [...build.modules.values()].flatMap(({ loaders }) => loaders.map(({ file }) => file));
  const own = Object.keys(build.now.packages).filter((folder) => /^(webpack|@rspack\/core)$/.test(nameOf(folder)));
  return new Set([...own, ...loaders.flatMap((file) => installedPackageOf(file)?.folder ?? [])]);
});

const found = keptFor((_: Build) => new Map<string, Change | undefined>());

/** How the package in a folder differs from the last build's. `known` is its old version by the tool's own account. */
export function packageChange(build: Build, folder: string, known?: string): Change | undefined {
  if (known !== undefined) return compare(build, folder, known);
  const changes = found(build);
  if (!changes.has(folder)) changes.set(folder, compare(build, folder, build.before?.packages[folder]?.version));
  return changes.get(folder);
}

function compare(build: Build, folder: string, before: string | undefined): Change | undefined {
  const after = build.disk.package(folder)?.version;
  if (before === after || (before === undefined && !build.before)) return undefined;
  const change = before === undefined ? "added" : after === undefined ? "removed" : "changed";
  const kind = toolFolders(build).has(folder) ? "tool" : "package";
  return { kind, name: nameOf(folder), change, before, after, ...noteOn(build, folder) };
}

/** An import that led to one copy of a package now leads to another. */
export function packageMove(build: Build, from: string, to: string): Change {
  const [before, after] = [build.before?.packages[from]?.version, build.disk.package(to)?.version];
  const note = [`It is now taken from ${to}, not ${from}.`, noteOn(build, to).note].filter(Boolean).join(" ");
  return {
    kind: toolFolders(build).has(to) ? "tool" : "package",
    name: nameOf(to),
    change: "changed",
    before,
    after,
    note,
  };
}

/** What pulled it in, among the packages that the build uses. */
function noteOn({ now }: Build, folder: string): { note?: string } {
  const name = nameOf(folder);
  const home = folder.slice(0, folder.lastIndexOf("node_modules/"));
  // pnpm keeps each package in a folder of its own, so there the place says nothing.
  const scope = home.includes("/.pnpm/") ? "" : home;
  const isOwn =
    !scope.includes("node_modules") && DEPENDENCY_KEYS.some((key) => valueAt(now.values, ["package.json", key, name]));
  const users = Object.entries(now.packages)
    .filter(([user, { requires }]) => requires.includes(name) && `${user}/`.startsWith(scope))
    .filter(([user]) => `${user}/` === home || !(`${user}/node_modules/${name}` in now.packages))
    .map(([user]) => nameOf(user));
  const all = [...(isOwn ? ["package.json"] : []), ...new Set(users.sort())];
  return all.length === 0 ? {} : { note: `Required by ${formatFew(all)}.` };
}

/** An install also rewrites package.json and the lockfile. The packages stand for those. */
export function withInstallFolded(build: Build, changes: Change[]): Change[] {
  return changes.flatMap((change): Change[] => {
    if (change.kind === "file" && /(^|\/)(package-lock\.json|yarn\.lock|pnpm-lock\.yaml)$/.test(change.file)) {
      const bumps = Object.keys(build.before?.packages ?? {}).flatMap((folder) => packageChange(build, folder) ?? []);
      return bumps.length > 0 ? bumps : [change];
    }
    if (change.kind !== "key" || !change.file.endsWith("package.json")) return [change];
    const [list = "", name] = change.path;
    const folder = `${change.file.slice(0, -"package.json".length)}node_modules/${name}`;
    const isInstall =
      DEPENDENCY_KEYS.includes(list) && (folder in build.now.packages || folder in (build.before?.packages ?? {}));
    return [(isInstall && packageChange(build, folder)) || change];
  });
}
