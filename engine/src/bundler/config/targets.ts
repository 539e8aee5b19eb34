import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { isJsonObject, type KeyPath } from "../../model/index.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { errorMessage } from "../../system/files.ts";
import { lazily } from "../../system/lazy.ts";
import { isRootOrAbove, parentOf } from "../../system/paths.ts";
import { nearest } from "../resolve/locate.ts";

const browserslist = lazily<typeof import("browserslist")>("browserslist");

const ESBUILD_ENGINES: Record<string, string> = {
  chrome: "chrome",
  and_chr: "chrome",
  edge: "edge",
  firefox: "firefox",
  and_ff: "firefox",
  safari: "safari",
  ios_saf: "ios",
  opera: "opera",
  ie: "ie",
  node: "node",
};

/** Queries that depend on the date, on the running Node, or on files that browserslist loads by itself. */
const UNRECORDABLE_QUERY = /\b(extends|stats|years?|maintained|current node|browserslist config)\b/i;

/** Every browser that the project supports. Apart from `targetRequest`, so that one more new browser recompiles nothing. */
export const browsersRequest: SyncKind<string[]> = {
  name: "browsers",
  role: "settings",
  run(_key, context) {
    const found = findQueries(context);
    if (!found) return [];
    context.tool("browserslist");
    context.tool("caniuse-lite");
    const unrecordable = found.queries.find((query) => UNRECORDABLE_QUERY.test(query));
    if (unrecordable)
      context.uncacheable("browserslist", `The query "${unrecordable}" is worked out anew in each build.`);
    try {
      browserslist().clearCaches();
      return browserslist()(found.queries, { path: context.systemPath("package.json") });
    } catch (error) {
      throw new BuildError({ file: found.file, message: `browserslist: ${errorMessage(error)}` });
    }
  },
};

/** esbuild's `target`: the oldest version of each engine. */
const targetRequest: SyncKind<string[]> = {
  name: "target",
  role: "settings",
  run(key, context) {
    const oldest = new Map<string, string>();
    for (const browser of context.need(browsersRequest, key)) {
      const [, name = "", version] = /^(\w+) (\d[\d.]*)/.exec(browser) ?? [];
      const engine = ESBUILD_ENGINES[name];
      if (!engine || !version) continue;
      const known = oldest.get(engine);
      if (!known || version.localeCompare(known, "en", { numeric: true }) < 0) oldest.set(engine, version);
    }
    return oldest.size === 0 ? ["esnext"] : [...oldest].map(([engine, version]) => engine + version).sort();
  },
};

export function syntaxTarget(context: Context): string[] {
  return context.need(targetRequest, "project");
}

function findQueries(context: Context): { file?: string; queries: string[] } | undefined {
  const fromEnvironment = context.env("BROWSERSLIST");
  if (fromEnvironment) return { queries: [fromEnvironment] };
  const rc = nearest(context, ".browserslistrc", ".");
  for (let folder = "."; isRootOrAbove(folder);) {
    const manifest = nearest(context, "package.json", folder);
    const depthOf = (file: string): number => file.split("/").length;
    if (!manifest || (rc && depthOf(rc) <= depthOf(manifest))) break;
    const queries = queriesAt(context, manifest, ["browserslist"]);
    if (queries) return { file: manifest, queries };
    folder = parentOf(parentOf(manifest));
  }
  const queries = rc && queriesAt(context, rc, []);
  return queries ? { file: rc, queries } : undefined;
}

function queriesAt(context: Context, file: string, path: KeyPath): string[] | undefined {
  let value = context.key(file, path, "shape");
  if (isJsonObject(value)) {
    const hasSections = context.keyNames(file, path).some((name) => name !== "defaults");
    const section = hasSections ? (context.env("BROWSERSLIST_ENV") ?? context.env("NODE_ENV")) : undefined;
    value = (section ? context.key(file, [...path, section]) : undefined) ?? context.key(file, [...path, "defaults"]);
  }
  const queries = [value].flat().filter((query) => typeof query === "string");
  return queries.length > 0 ? queries : undefined;
}

export const targetRequests = [browsersRequest, targetRequest];
