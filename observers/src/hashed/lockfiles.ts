import { posix } from "node:path";
import { tryParseConfig } from "@culprit/engine/keys";
import { isJsonObject, type Json, type JsonObject, valueAt } from "@culprit/engine/model";
import { digest, installedPackageOf } from "@culprit/engine/system";
import type { Fact } from "./facts.ts";

export const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

interface Locked {
  name: string;
  version: string;
  /** Ids. */
  needs: string[];
}

/** Any package manager's lockfile, as a graph. Workspace packages are left out. */
export interface Lockfile {
  packages: Map<string, Locked>;
  /** Ids of what the workspace in this folder asks for itself. The root's folder is `.`. */
  directOf(folder: string, manifest: Json | undefined): string[];
}

/** Undefined for a format that is not known, or text that does not parse. */
export function parseLockfile(file: string, text: string): Lockfile | undefined {
  const name = posix.basename(file);
  if (name === "yarn.lock") return ofYarn(tryParseConfig("lock.yaml", yarnAsYaml(text)));
  const read = /(package-lock|npm-shrinkwrap)\.json$/.test(name) ? ofNpm : /^(pnpm-)?lock\.yaml$/.test(name) && ofPnpm;
  const lock = read ? tryParseConfig(name, text) : undefined;
  return read && isJsonObject(lock) ? read(lock) : undefined;
}

/** A fact for each name among these packages and all that they need. */
export function packageFacts({ packages }: Lockfile, direct: Iterable<string>): Fact[] {
  const pulledInBy = new Map<string, string | undefined>([...direct].map((id) => [id, undefined]));
  const found = new Map<string, { versions: Set<string>; origin: string | undefined }>();
  for (const [id, origin] of pulledInBy) {
    const locked = packages.get(id);
    if (!locked) continue;
    const known = found.get(locked.name) ?? { versions: new Set<string>(), origin };
    found.set(locked.name, known);
    known.versions.add(locked.version);
    for (const need of locked.needs) if (!pulledInBy.has(need)) pulledInBy.set(need, origin ?? locked.name);
  }
  return [...found].map(([name, { versions, origin }]) => {
    const value = [...versions].sort().join(", ");
    const note = origin && { note: `It is pulled in by ${origin}.` };
    return { subject: { kind: "package", name }, print: value, value, ...note };
  });
}

function entriesOf(value: Json | undefined): [string, Json][] {
  return isJsonObject(value) ? Object.entries(value) : [];
}

export function dependenciesOf(manifest: Json | undefined): [string, Json][] {
  return DEPENDENCY_FIELDS.flatMap((field) => entriesOf(valueAt(manifest, [field])));
}

/** A version may be an address with a password in it. */
function textOf(value: Json | undefined): string {
  const text = typeof value === "string" ? value : JSON.stringify(value ?? "");
  return /:\/\/[^/]*@/.test(text) ? digest(text).slice(0, 8) : text;
}

function ofNpm(lock: JsonObject): Lockfile {
  const entries = new Map(entriesOf(lock.packages));
  const find = (from: string, name: string): string[] => {
    const id = posix.join(from, "node_modules", name);
    if (entries.has(id)) return [id];
    return from === "." ? [] : find(posix.dirname(from), name);
  };
  const directOf: Lockfile["directOf"] = (folder, manifest) =>
    dependenciesOf(manifest).flatMap(([name]) => find(folder, name));
  const packages = new Map<string, Locked>();
  for (const [id, entry] of entries) {
    const name = installedPackageOf(id)?.name;
    if (name === undefined || valueAt(entry, ["link"])) continue;
    packages.set(id, { name, version: textOf(valueAt(entry, ["version"])), needs: directOf(id, entry) });
  }
  return { packages, directOf };
}

/** Format 9, which pnpm has written since its version 9. */
function ofPnpm(lock: JsonObject): Lockfile | undefined {
  if (!textOf(lock.lockfileVersion).startsWith("9")) return undefined;
  const idsOf = (entry: Json | undefined): string[] =>
    dependenciesOf(entry).map(([name, wanted]) => {
      const version = textOf(valueAt(wanted, ["version"]) ?? wanted);
      // An alias gives the whole id.
      return valueAt(lock.snapshots, [version]) ? version : `${name}@${version}`;
    });
  const packages = new Map<string, Locked>();
  for (const [id, entry] of entriesOf(lock.snapshots)) {
    const [name, version] = splitAtVersion(id.replace(/\(.*/, ""));
    packages.set(id, { name, version: textOf(version), needs: idsOf(entry) });
  }
  return { packages, directOf: (folder) => idsOf(valueAt(lock.importers, [folder])) };
}

function ofYarn(lock: Json | undefined): Lockfile | undefined {
  if (!isJsonObject(lock)) return undefined;
  const idOf = (name: string, range: string): string => `${name}@${range.replace(/^npm:/, "")}`;
  const idsOf = (entry: Json | undefined): string[] =>
    dependenciesOf(entry).map(([name, range]) => idOf(name, textOf(range)));
  const packages = new Map<string, Locked>();
  for (const [ranges, entry] of Object.entries(lock)) {
    if (ranges === "__metadata" || ranges.includes("@workspace:")) continue;
    for (const [name, range] of ranges.split(", ").map(splitAtVersion))
      packages.set(idOf(name, range), { name, version: textOf(valueAt(entry, ["version"])), needs: idsOf(entry) });
  }
  return { packages, directOf: (_folder, manifest) => idsOf(manifest) };
}

/** Yarn 1 writes nearly YAML: it leaves out the colon after a field, and quotes each range of a list by itself. */
function yarnAsYaml(text: string): string {
  if (!text.includes("# yarn lockfile v1")) return text;
  return text
    .replace(/^([^\s#].*):\r?$/gm, (_line, ranges: string) => `? "${ranges.replaceAll('"', "")}"\n:`)
    .replace(/^( +\S+) "?([^"\r\n]*)"?\r?$/gm, '$1: "$2"');
}

function splitAtVersion(id: string): [string, string] {
  const at = id.indexOf("@", 1);
  return [id.slice(0, at), id.slice(at + 1)];
}
