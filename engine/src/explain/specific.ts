import { posix } from "node:path";
import { LINK } from "../inputs/file.ts";
import type { World } from "../inputs/world.ts";
import { formatOf } from "../keys/formats.ts";
import { diffValues, type Json, valueAt } from "../model/json.ts";
import type { Change } from "../model/record.ts";
import { installedPackageOf } from "../system/paths.ts";

/** One change gives one cause, the most specific: a package or a key before the file that holds it. */
export function mostSpecific(change: Change, world: World, isModule: (file: string) => boolean): Change[] {
  if (change.kind === "tool" && change.file !== undefined)
    return [packageChange({ ...change, file: change.file }, world) ?? change];
  if (change.kind !== "file" && change.kind !== "key" && change.kind !== "glob") return [change];
  const asPackage = packageChange(change, world);
  if (asPackage) return [asPackage];
  const { file } = change;
  // Deleting a config is one change, however many of its keys were read.
  if (change.kind === "key" && world.config(file) === undefined) return [{ kind: "file", file, change: "removed" }];
  const isConfig = formatOf(file) !== undefined && (!isModule(file) || posix.basename(file) === "package.json");
  const keys = change.kind === "file" && change.change === "changed" && isConfig ? keyChangesIn(file, world) : [];
  return keys.length > 0 ? keys : [change];
}

/** A file that was read and also left a glob's matches, or joined them, is one change: the glob's. */
export function globsBeforeFiles(all: Change[]): (change: Change) => Change {
  const idOf = (each: Change): string => `${each.change} ${"file" in each ? each.file : ""}`;
  const globs = new Map(all.filter(({ kind }) => kind === "glob").map((change) => [idOf(change), change]));
  return (change) => (change.kind === "file" ? globs.get(idOf(change)) : undefined) ?? change;
}

/** What differs in a config file since the last build. Nothing, unless both versions are known and parse. */
export function keyChangesIn(file: string, world: World): Change[] {
  const isDotenv = formatOf(file) === "dotenv";
  const orEmpty = (config: Json | undefined, hash: string | undefined): Json | undefined =>
    config ?? (isDotenv && hash === "" ? {} : undefined);
  const before = orEmpty(world.configBefore(file), world.disk.before.get(file)?.hash);
  const after = orEmpty(world.validConfig(file), world.disk.hash(file));
  if (before === undefined || after === undefined) return [];
  return diffValues(before, after).flatMap(({ path, ...change }): Change[] => {
    if (path.length === 0) return [];
    return [isDotenv ? { kind: "env", name: path.join("."), file, ...change } : { kind: "key", file, path, ...change }];
  });
}

/** A package stands for all of its files and keys when its version or its place has changed. */
export function packageChange(change: Change & { file: string }, world: World): Change | undefined {
  const installed = installedPackageOf(change.file);
  if (!installed) return undefined;
  const { name, folder } = installed;
  const isMoved = change.kind === "file" && change.file === folder;
  const manifestAt = (entry: Json | undefined): string =>
    `${isMoved && typeof entry === "string" && entry.startsWith(LINK) ? entry.slice(LINK.length) : folder}/package.json`;
  const before = valueAt(world.configBefore(manifestAt(change.before)), ["version"]);
  const after = valueAt(world.validConfig(manifestAt(change.after)), ["version"]);
  const isUpgraded = before !== undefined && after !== undefined && before !== after;
  if (!isMoved && !isUpgraded) return undefined;
  return {
    kind: "package",
    name,
    change: isMoved ? change.change : "changed",
    ...(before !== undefined && { before }),
    ...(after !== undefined && { after }),
    ...(isMoved &&
      !isUpgraded && {
        note: `${folder} ${{ added: "is new", removed: "is gone", changed: "now leads elsewhere" }[change.change ?? "changed"]}.`,
      }),
  };
}
