import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { formatOf } from "../../keys/formats.ts";
import { isJsonObject, type KeyPath } from "../../model/index.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { errorMessage } from "../../system/files.ts";
import { lazily } from "../../system/lazy.ts";
import { parentOf } from "../../system/paths.ts";
import { locateFile, nearest, nearestOf } from "../resolve/locate.ts";
import { errorAtKey } from "./key-error.ts";

const browserslist = lazily<typeof import("browserslist")>("browserslist");

const OWN_FILES = [".browserslistrc", "browserslist"];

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

/** Queries that depend on the date, on the running Node, or on data that browserslist loads by itself. */
const UNRECORDABLE_QUERY =
  /\b(extends|stats|years?|maintained|current node|browserslist config|baseline (widely|newly)|last \d+ (node|electron))\b/i;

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
      return withoutMemory(() => browserslist()(found.queries, { path: context.systemPath("package.json") }));
    } catch (error) {
      const message = `browserslist: ${errorMessage(error)}`;
      if (found.file) throw errorAtKey(context, found.file, found.path, message);
      throw new BuildError({ message: `${message} It is in the variable BROWSERSLIST.` });
    }
  },
};

/** browserslist remembers its answers, which under `watch` would outlive the date. Only a variable turns that off. */
function withoutMemory(ask: () => string[]): string[] {
  const setting = process.env.BROWSERSLIST_DISABLE_CACHE;
  process.env.BROWSERSLIST_DISABLE_CACHE = "1";
  try {
    return ask();
  } finally {
    if (setting === undefined) delete process.env.BROWSERSLIST_DISABLE_CACHE;
    else process.env.BROWSERSLIST_DISABLE_CACHE = setting;
  }
}

/** esbuild's `target`: the oldest version of each engine. */
const targetRequest: SyncKind<string[]> = {
  name: "target",
  role: "settings",
  run(key, context) {
    const oldest = new Map<string, string>();
    for (const browser of context.need(browsersRequest, key)) {
      const [, name = "", version] = /^(\w+) (\d[\d.]*)/.exec(browser) ?? [];
      // From 37 on, Android's browser is the Chrome of the same number.
      const engine = ESBUILD_ENGINES[name === "android" && parseInt(version ?? "") >= 37 ? "chrome" : name];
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

interface Queries {
  /** Undefined for those of the environment. */
  file?: string;
  path: KeyPath;
  queries: string[];
}

function findQueries(context: Context): Queries | undefined {
  const fromEnvironment = context.env("BROWSERSLIST");
  if (fromEnvironment) return { path: [], queries: [fromEnvironment] };
  const named = context.env("BROWSERSLIST_CONFIG");
  const file = named ? namedConfig(context, named) : nearestConfig(context);
  return file === undefined ? undefined : queriesIn(context, file);
}

function namedConfig(context: Context, named: string): string {
  const file = context.pathFrom(".", named);
  if (locateFile(context, file)) return file;
  throw new BuildError({ message: "The variable BROWSERSLIST_CONFIG names no file. Correct or unset it." });
}

function nearestConfig(context: Context): string | undefined {
  let manifest = nearest(context, "package.json", ".");
  while (manifest && (context.key(manifest, ["browserslist"], "shape") ?? null) === null) {
    manifest = nearest(context, "package.json", parentOf(parentOf(manifest)));
  }
  if (manifest === "package.json") {
    const rival = OWN_FILES.find((name) => locateFile(context, name));
    if (!rival) return manifest;
    throw errorAtKey(context, manifest, ["browserslist"], `${rival} lists browsers too. Keep one of the two.`);
  }
  const files = OWN_FILES.map((name) => nearest(context, name, ".")).filter(
    (file) => file && locateFile(context, file),
  );
  return nearestOf(context, [...files, manifest]);
}

function queriesIn(context: Context, file: string): Queries | undefined {
  const isManifest = posix.basename(file) === "package.json";
  const path = isManifest ? ["browserslist"] : [];
  if (!isManifest && formatOf(file) !== "browserslist") {
    throw new BuildError({
      file,
      message: "Browsers are read from package.json, .browserslistrc or browserslist. Rename it.",
    });
  }
  if (isJsonObject(context.key(file, path, "shape"))) {
    const hasSections = context.keyNames(file, path).some((name) => name !== "defaults");
    const section = hasSections ? context.env("BROWSERSLIST_ENV") || context.env("NODE_ENV") : undefined;
    path.push(section && context.key(file, [...path, section]) !== undefined ? section : "defaults");
  }
  const queries = [context.key(file, path, "shape") ?? []].flat();
  if (queries.every((query) => typeof query === "string"))
    return queries.length > 0 ? { file, path, queries } : undefined;
  throw errorAtKey(context, file, path, 'browserslist: write a query or a list of queries, such as ["chrome 120"].');
}

export const targetRequests = [browsersRequest, targetRequest];
