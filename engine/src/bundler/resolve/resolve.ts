import { isBuiltin } from "node:module";
import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { picomatch } from "../../inputs/glob.ts";
import { splitId } from "../../inputs/kind.ts";
import { pluginListInput } from "../../inputs/plugin-list.ts";
import type { Json } from "../../model/index.ts";
import { isAbsolutePath, isInstalled } from "../../system/paths.ts";
import { mappedByTsconfig } from "../config/tsconfig.ts";
import { isAsset } from "../transform/compiled.ts";
import { asFile, asFileOrFolder, asFolder } from "./files.ts";
import { installedFolders, isRelative, locateFile, nearest, pathInside, splitSpecifier } from "./locate.ts";
import { mappedTarget, type Usage } from "./package-maps.ts";
import { bestPattern, fillPattern } from "./patterns.ts";

export type Resolution =
  | {
      type: "module";
      file: string;
      /** `sideEffects` lets it be dropped. */ pure?: true;
      /** Its package has `"type": "module"`. */ esm?: true;
      /** An asset or a JSON file that a plugin takes. */ plugged?: true;
    }
  | { type: "external"; /** What the output imports, which an alias may have changed. */ specifier: string }
  /** A file of `public/`, by its path there. */
  | { type: "public"; file: string }
  /** Mapped to `false`. */
  | { type: "empty" }
  | { type: "missing"; /** What to do about it. */ advice?: string };

export const PUBLIC_FOLDER = "public";

const MISSING: Resolution = { type: "missing" };

/**
 * A relative import is named by the path that it points at, so that all importers of a file share one request.
 * `import ./src/a`, or `import ["react","src/views"]`.
 */
export function resolveKey(specifier: string, folder: string, usage: Usage): string {
  if (!isRelative(specifier)) return `${usage} ${JSON.stringify([specifier, folder])}`;
  const isFolder = /(^|\/)\.{0,2}$/.test(specifier);
  return `${usage} ./${posix.join(folder, specifier).replace(/\/$/, "")}${isFolder ? "/" : ""}`;
}

export const resolveRequest: SyncKind<Resolution> = {
  name: "resolve",
  role: "resolve",
  run(key, context) {
    const [usage, target] = splitId(key) as [Usage, string];
    if (target.startsWith("./")) return resolvePath(context, ".", target, usage);
    const [specifier, folder] = JSON.parse(target) as [string, string];
    return resolveSpecifier(context, specifier, folder, usage);
  },
};

function resolveSpecifier(context: Context, specifier: string, folder: string, usage: Usage): Resolution {
  if (isExternal(context, specifier)) return { type: "external", specifier };
  if (specifier.startsWith("/")) return resolveFromRoot(context, specifier.slice(1), usage);

  const alias = aliasOf(context, specifier);
  if (alias !== undefined) return resolveReplacement(context, alias, ".", usage);
  // In CSS and in a URL, a name without "./" is first of all a file beside the importer.
  const beside = usage === "style" || usage === "url" ? resolvePath(context, folder, specifier, usage) : MISSING;
  if (beside.type !== "missing") return beside;

  for (const path of isInstalled(`${folder}/`) ? [] : mappedByTsconfig(context, specifier, folder)) {
    const mapped = resolvePath(context, ".", path, usage);
    if (mapped.type !== "missing") return mapped;
  }
  const manifest = nearest(context, "package.json", folder);
  if (manifest && specifier.startsWith("#")) {
    const target = mappedTarget(context, manifest, "imports", specifier, usage);
    if (target === undefined) return { type: "missing", advice: `Add it to "imports" in ${manifest}.` };
    return resolveReplacement(context, target, posix.dirname(manifest), usage);
  }
  const replacement = manifest && browserReplacement(context, manifest, [specifier]);
  if (manifest && replacement !== undefined)
    return resolveReplacement(context, replacement, posix.dirname(manifest), usage);
  return resolvePackage(context, specifier, folder, usage, []);
}

function isExternal(context: Context, specifier: string): boolean {
  const external = context.option(["external"]) as string[];
  const isListed = external.some((name) => specifier === name || specifier.startsWith(`${name}/`));
  return isListed || bestPattern(external, specifier) !== undefined;
}

/** As a server would: a file of the project, or else of `public/`. */
function resolveFromRoot(context: Context, path: string, usage: Usage): Resolution {
  const own = resolvePath(context, ".", path || ".", usage);
  if (own.type !== "missing") return own;
  return locateFile(context, posix.join(PUBLIC_FOLDER, path)) ? { type: "public", file: path } : MISSING;
}

function resolveReplacement(context: Context, target: string | false, folder: string, usage: Usage): Resolution {
  if (target === false) return { type: "empty" };
  const isPath = isRelative(target) || isAbsolutePath(target);
  if (!isPath) return resolveOtherPackage(context, target, folder, usage, []);
  const found = resolvePath(context, folder, target, usage);
  return found.type === "missing"
    ? { type: "missing", advice: `It stands for ${target}, which does not exist.` }
    : found;
}

/** A package or a URL that stands in for what was imported. `replaced` are the files given up on the way here. */
function resolveOtherPackage(
  context: Context,
  specifier: string,
  folder: string,
  usage: Usage,
  replaced: string[],
): Resolution {
  if (/^https?:/.test(specifier) || isExternal(context, specifier)) return { type: "external", specifier };
  return resolvePackage(context, specifier, folder, usage, replaced);
}

/** Reads only the aliases that could match: the specifier, and each shorter path in it. */
function aliasOf(context: Context, specifier: string): string | false | undefined {
  const parts = specifier.split("/");
  for (let length = parts.length; length > 0; length--) {
    const name = parts.slice(0, length).join("/");
    const aliasAt = (key: string): Json | undefined =>
      context.option(["alias", key]) ?? context.key("package.json", ["alias", key]);
    const alias = aliasAt(name);
    if (alias === false) return false;
    if (typeof alias === "string") return alias + specifier.slice(name.length);
    const pattern = length < parts.length ? aliasAt(`${name}/*`) : undefined;
    if (typeof pattern === "string") return fillPattern(pattern.replace("$1", "*"), specifier.slice(name.length + 1));
  }
  return undefined;
}

function browserReplacement(context: Context, manifest: string, keys: string[]): string | false | undefined {
  for (const key of keys) {
    const replacement = context.key(manifest, ["browser", key]);
    if (replacement !== false && typeof replacement !== "string") continue;
    return context.option(["platform"]) === "browser" ? replacement : undefined;
  }
  return undefined;
}

function resolvePackage(
  context: Context,
  specifier: string,
  folder: string,
  usage: Usage,
  replaced: string[],
): Resolution {
  // The Node that runs the output may have modules that this one lacks.
  const isOfNode = specifier.startsWith("node:") || isBuiltin(specifier);
  if (isOfNode && context.option(["platform"]) === "node") return { type: "external", specifier };
  const { name, subpath } = splitSpecifier(specifier);
  const own = nearest(context, "package.json", folder);
  if (own && hasExports(context, own) && context.key(own, ["name"]) === name) {
    return resolveExport(context, own, subpath, usage, replaced);
  }
  let isInstalledHere = false;
  for (const packageFolder of installedFolders(context, name, folder)) {
    isInstalledHere = true;
    const manifest = posix.join(packageFolder, "package.json");
    if (hasExports(context, manifest)) return resolveExport(context, manifest, subpath, usage, replaced);
    const file =
      subpath === "."
        ? asFolder(context, packageFolder, usage)
        : asFileOrFolder(context, posix.join(packageFolder, subpath), usage);
    if (file) return withReplacement(context, file, usage, replaced);
  }
  if (isInstalledHere) return { type: "missing", advice: `${name} is installed, and has no such file.` };
  if (/^[@~]\//.test(specifier))
    return {
      type: "missing",
      advice: 'No package has such a name. Map it by "paths" in tsconfig.json, or an "alias".',
    };
  const advice = isOfNode
    ? 'It is a part of Node: set the option "platform" to "node", or give it an "alias".'
    : `Install it with "npm install ${name}", or list it in the option "external".`;
  return { type: "missing", advice };
}

function hasExports(context: Context, manifest: string): boolean {
  return (context.key(manifest, ["exports"], "shape") ?? null) !== null;
}

function resolveExport(
  context: Context,
  manifest: string,
  subpath: string,
  usage: Usage,
  replaced: string[],
): Resolution {
  const target = mappedTarget(context, manifest, "exports", subpath, usage);
  if (target === undefined) return { type: "missing", advice: `"exports" in ${manifest} does not offer "${subpath}".` };
  const file = asFile(context, context.pathFrom(posix.dirname(manifest), target), usage);
  if (file) return withReplacement(context, file, usage, replaced);
  return { type: "missing", advice: `"exports" in ${manifest} leads to ${target}, which does not exist.` };
}

function resolvePath(context: Context, folder: string, relative: string, usage: Usage): Resolution {
  const path = context.pathFrom(folder, relative);
  const file = asFileOrFolder(context, relative.endsWith("/") ? `${path}/` : path, usage);
  if (file) return withReplacement(context, file, usage, []);
  // `browser` may replace a file that is not there.
  return replacementOf(context, path, usage, []) ?? MISSING;
}

function withReplacement(context: Context, file: string, usage: Usage, replaced: string[]): Resolution {
  if (replaced.includes(file))
    return {
      type: "missing",
      advice: `What replaces ${file} leads back to it. Correct "browser" or "alias" in its package.json.`,
    };
  return replacementOf(context, file, usage, replaced) ?? moduleAt(context, file);
}

/** What the file's own package puts in its place, by `browser` or, in the project's own, by `alias`. */
function replacementOf(context: Context, file: string, usage: Usage, replaced: string[]): Resolution | undefined {
  const manifest = nearest(context, "package.json", posix.dirname(file));
  if (!manifest) return undefined;
  const folder = posix.dirname(manifest);
  const inside = pathInside(context, folder, file);
  const stem = inside.slice(0, inside.length - posix.extname(inside).length);
  const alias = folder === "." ? context.key(manifest, ["alias", `./${inside}`]) : undefined;
  const spellings = isInstalled(file)
    ? [`./${inside}`, `./${stem}`, `./${inside}.js`, inside]
    : [`./${inside}`, `./${stem}`];
  const target =
    typeof alias === "string" || alias === false ? alias : browserReplacement(context, manifest, spellings);
  if (target === undefined) return undefined;
  if (target === false) return { type: "empty" };
  const replacement = asFileOrFolder(context, context.pathFrom(folder, target), usage);
  if (replacement) return moduleAt(context, replacement);
  return isRelative(target) ? MISSING : resolveOtherPackage(context, target, folder, usage, [...replaced, file]);
}

function moduleAt(context: Context, file: string): Resolution {
  const isPlugged = (isAsset(file) || file.endsWith(".json")) && context.read(pluginListInput, file) !== "";
  if (isPlugged) return { type: "module", file, plugged: true };
  const manifest = nearest(context, "package.json", posix.dirname(file));
  if (!manifest || !/\.[cm]?[jt]sx?$/.test(file)) return { type: "module", file };
  const esm = /\.[jt]sx?$/.test(file) && context.key(manifest, ["type"]) === "module";
  const pure = isPure(context.key(manifest, ["sideEffects"]), pathInside(context, posix.dirname(manifest), file));
  return { type: "module", file, ...(pure && { pure }), ...(esm && { esm }) };
}

function isPure(sideEffects: Json | undefined, file: string): boolean {
  if (!Array.isArray(sideEffects)) return sideEffects === false;
  const patterns = sideEffects.flatMap((pattern) =>
    typeof pattern === "string" && pattern !== ""
      ? [pattern.includes("/") ? posix.normalize(pattern) : `**/${pattern}`]
      : [],
  );
  return !patterns.some((pattern) => matcherOf(pattern)(file));
}

const matchers = new Map<string, (file: string) => boolean>();

/** Compiled once, since every module of a package is held against the same few patterns. */
function matcherOf(pattern: string): (file: string) => boolean {
  const matcher = matchers.get(pattern) ?? picomatch()(pattern, { dot: true });
  matchers.set(pattern, matcher);
  return matcher;
}
