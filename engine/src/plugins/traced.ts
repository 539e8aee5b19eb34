import { posix } from "node:path";
import { installedFolders, locate, locateFile, nearest, splitSpecifier } from "../bundler/resolve/locate.ts";
import type { Context } from "../graph/context.ts";
import type { SyncKind } from "../graph/request.ts";
import { envNamesInput } from "../inputs/env-names.ts";
import { fileInput } from "../inputs/file.ts";
import type { Edge } from "../inputs/inputs.ts";
import { inputId, splitId } from "../inputs/kind.ts";
import { listingInput } from "../inputs/listing.ts";
import { outdatedInput } from "../inputs/outdated.ts";
import { codeInput, keyOfCode, pluginVersionInput } from "../inputs/plugin-code.ts";
import { LostBlob } from "../store/store.ts";
import { digest } from "../system/hash.ts";
import { installedPackageOf, isInstalled } from "../system/paths.ts";
import type { Traced } from "./protocol.ts";

/** What Node, or our hooks for TypeScript, may put after a path. */
const ENDINGS = ["", ".ts", ".js", ".json", ".node", "/package.json", "/index.js", "/index.json", "/index.ts"];

/**
 * All that a plugin runs and was seen to read, so that each of its modules has one edge for it and not hundreds.
 * The key is the hash of a blob that lists it, a space, and the plugin's name. Null if the cache has lost that blob.
 */
export const tracedRequest: SyncKind<string | null> = {
  name: "traced",
  role: "settings",
  isAlwaysChecked: true,
  run(key, context) {
    const [hash, name] = splitId(key);
    let list: Buffer;
    try {
      list = context.blob(hash);
    } catch (error) {
      if (error instanceof LostBlob) return null;
      throw error;
    }
    context.blobs.add(hash);
    context.tool("node");
    for (const traced of JSON.parse(list.toString()) as Traced[]) recordTraced(context, traced, name);
    return digest(JSON.stringify([[...context.reads], [...context.needs]]));
  },
};

/** Records what a worker touched as reads. Without a plugin's name, code counts as any other file. */
export function recordTraced(context: Context, traced: Traced, plugin?: string): void {
  switch (traced.type) {
    case "code": {
      // The project's own scripts are config to a built-in, and no part of its code.
      const isConfig = (plugin === "babel" || plugin === "postcss") && !isInstalled(traced.path);
      if (plugin === undefined || isConfig) context.read(fileInput, traced.path);
      else context.read(codeInput, keyOfCode(plugin, traced.path));
      const installed = installedPackageOf(traced.path);
      if (installed) context.key(`${installed.folder}/package.json`, ["version"]);
      const manifest = traced.path.endsWith(".js") && nearest(context, "package.json", posix.dirname(traced.path));
      if (manifest) context.key(manifest, ["type"]);
      return;
    }
    case "tool":
      return void context.read(pluginVersionInput, keyOfCode(traced.name ?? plugin ?? "", traced.path));
    case "import":
      return recordImport(context, traced);
    case "file":
      return isAbsentAbove(context, traced.path) ? undefined : void context.read(fileInput, traced.path);
    case "presence":
      return isAbsentAbove(context, traced.path) ? undefined : void locate(context, traced.path);
    case "listing":
      return void context.read(listingInput, traced.path);
    case "env":
      return void context.env(traced.name);
    case "env-names":
      return void context.read(envNamesInput, "all");
    case "env-set":
    case "unsteady":
      return;
  }
}

/** Libraries look for their config in every folder up to the root. One read covers that, however deep the project lies. */
function isAbsentAbove(context: Context, path: string): boolean {
  const name = /^(?:\.\.\/)+(?!\.\.$)(.+)$/s.exec(path)?.[1];
  return name !== undefined && context.above("..", name) === undefined;
}

/** Whatever could make Node find another file for this import. */
function recordImport(context: Context, { specifier, from, found }: Traced & { type: "import" }): void {
  const probe = (path: string): void => {
    if (isAbsentAbove(context, path) && found === undefined) return;
    const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/\.(m?)js$/, ".$1ts")];
    candidates.some((candidate) => {
      const file = locateFile(context, candidate);
      if (file?.endsWith("/package.json")) context.key(file, ["main"]);
      return file !== undefined && file === found;
    });
  };
  if (specifier.startsWith("./")) {
    // Within a package, only another version would lead elsewhere.
    const path = posix.normalize(specifier);
    const home = found && installedPackageOf(found)?.folder;
    return home && home === installedPackageOf(path)?.folder ? undefined : probe(path);
  }
  if (specifier.startsWith("#")) {
    const manifest = nearest(context, "package.json", from);
    if (manifest) context.key(manifest, ["imports"]);
    return;
  }
  const folder = installedFolders(context, splitSpecifier(specifier).name, from).next().value as string | undefined;
  // A package may import itself by name.
  const manifest = folder === undefined ? nearest(context, "package.json", from) : `${folder}/package.json`;
  if (manifest) for (const field of ["exports", "main"]) context.key(manifest, [field]);
}

/** Reads that have a result made again, for each path where the worker saw something other than the build sees. */
export function outdatedReads(context: Context, traced: Traced[]): Edge[] {
  const isAsSeen = ({ type, path, seen }: Extract<Traced, { seen: string }>): boolean => {
    if (type === "presence") return (locate(context, path) !== undefined) === (seen !== "");
    if (type !== "listing") return context.read(fileInput, path) === seen;
    return context.read(listingInput, path) === context.world.pack(JSON.parse(seen || "null") as string[] | null);
  };
  return traced.flatMap((each): Edge[] =>
    "seen" in each && !isAsSeen(each) ? [[inputId(outdatedInput, each.path), "outdated"]] : [],
  );
}

/** As a stored list: in an order that does not depend on timing, and without what only this build saw. */
export function listOf(traced: Traced[]): string {
  const items = traced.map((each) => JSON.stringify({ ...each, seen: undefined }));
  return `[${items.sort().join(",")}]`;
}
