import { posix } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { isRootOrAbove, parentOf, toSystemPath } from "../../system/paths.ts";
import type { Plugin, PluginBuild, PluginLoader } from "../types.ts";
import { recordBrowserslist } from "./browserslist.ts";
import { BABEL_FOLDER_CONFIGS, BABEL_PROJECT_CONFIGS, isScriptConfig } from "./config-names.ts";
import { importPackage, missingPackage } from "./packages.ts";
import { projectPathOf } from "./project-path.ts";

/** The part of @babel/core that is used here. */
interface Babel {
  loadPartialConfigAsync(options: object): Promise<PartialConfig | null>;
  transformAsync(code: string, options: object): Promise<Transformed | null>;
}

interface PartialConfig {
  files: Set<string>;
  fileHandling: string;
  options: { plugins: unknown[]; presets: unknown[] };
}

interface Transformed {
  code: string;
  map?: object | null;
  externalDependencies?: Set<string>;
}

/** Tells presets to leave modules to the bundler. */
const CALLER = {
  name: "culprit",
  supportsStaticESM: true,
  supportsDynamicImport: true,
  supportsTopLevelAwait: true,
  supportsExportNamespaceFrom: true,
};

/** What a config's presets do not compile, esbuild does after them, so Babel has only to parse it. */
const SYNTAX: Partial<Record<PluginLoader, string[]>> = {
  jsx: ["jsx"],
  ts: ["typescript"],
  tsx: ["jsx", "typescript"],
};

export default {
  name: "babel",
  async transform({ path, code, loader }, build) {
    const babel = await importPackage<Babel>(build, "@babel/core", "The Babel config");
    const filename = toSystemPath(build.root, path);
    const language = loader ?? (posix.extname(path).replace(/^\.[cm]?/, "") as PluginLoader);
    const options = {
      filename,
      cwd: build.root,
      caller: CALLER,
      envName: build.env("BABEL_ENV") || build.env("NODE_ENV") || build.options.mode,
    };
    try {
      for (const file of configsInReach(build, posix.dirname(path))) await recordConfig(build, file);
      recordBrowserslist(build, ".");
      const config = await babel.loadPartialConfigAsync({ ...options, showIgnoredFiles: true });
      for (const file of config?.files ?? []) await recordConfig(build, projectPathOf(build, file));
      if (config?.fileHandling !== "transpile") return null;
      const { plugins, presets } = config.options;
      if (plugins.length + presets.length === 0) return null;

      const result = await babel.transformAsync(code, {
        // With these, Babel does not search for its configs a second time.
        ...config.options,
        plugins: [...plugins, syntaxPlugin(language)],
        sourceMaps: build.options.sourceMap,
        sourceFileName: path,
        inputSourceMap: false,
        highlightCode: false,
      });
      for (const file of result?.externalDependencies ?? []) recordDependency(build, file);
      return result && { code: result.code, map: result.map };
    } catch (error) {
      throw explained(build, error, filename);
    }
  },
} satisfies Plugin;

/** Every config that Babel may load for a folder's files. The search stops where Babel's does. */
function configsInReach(build: PluginBuild, start: string): string[] {
  const present = (folder: string, names: string[]): string[] =>
    names.map((name) => posix.join(folder, name)).filter((file) => build.exists(file));
  const found = present(".", BABEL_PROJECT_CONFIGS);
  let hasOwnConfig = false;
  for (let folder = start; ; folder = parentOf(folder)) {
    const own: string[] = hasOwnConfig ? [] : present(folder, BABEL_FOLDER_CONFIGS);
    const manifest = present(folder, ["package.json"]);
    hasOwnConfig ||= own.length > 0;
    found.push(...own, ...manifest, ...present(folder, [".babelignore"]));
    if (manifest.length > 0 || isRootOrAbove(folder)) return found;
  }
}

async function recordConfig(build: PluginBuild, file: string): Promise<void> {
  if (posix.basename(file) === "package.json") build.key(file, ["babel"]);
  else if (isScriptConfig(file)) await build.import(`./${file}`);
  else if (!isReadByKey(build, file)) build.readFile(file);
}

/** Babel takes JSON5, which is more than `key` does. */
function isReadByKey(build: PluginBuild, file: string): boolean {
  try {
    return !file.endsWith(".babelignore") && build.key(file, []) !== undefined;
  } catch {
    return false;
  }
}

/** A file that a plugin named by `api.addExternalDependency`. */
function recordDependency(build: PluginBuild, file: string): void {
  if (posix.basename(file) === "package.json") build.key(file, ["browserslist"]);
  else if (build.exists(file)) build.readFile(file);
}

const syntaxPlugins = new Map<string, object>();

/** One object for each language, since Babel caches by identity. */
function syntaxPlugin(language: PluginLoader): object {
  const plugin = syntaxPlugins.get(language) ?? {
    name: "culprit-syntax",
    manipulateOptions(_: unknown, parser: { plugins: unknown[] }) {
      parser.plugins.push(...(SYNTAX[language] ?? []));
    },
  };
  syntaxPlugins.set(language, plugin);
  return plugin;
}

function explained(build: PluginBuild, error: unknown, filename: string): unknown {
  if (!(error instanceof Error) || "culpritFault" in error) return error;
  const missing = /^(?:.*: )?Cannot find (?:module|package) '((?:@[\w.-]+\/)?\w[\w.-]*)'/.exec(error.message)?.[1];
  if (missing) return missingPackage(build, missing, "The Babel config");
  const { loc } = error as { loc?: { line: number; column: number } };
  const text = stripVTControlCharacters(error.message).replace(`${filename}: `, "").replaceAll(`${build.root}/`, "");
  // A plugin's `buildCodeFrameError` has its place only in the frame.
  const [, row, gap] = /^> *(\d+) \|.*\n *\| ([ \t]*)\^/m.exec(text) ?? [];
  const place = loc ?? (gap === undefined ? undefined : { line: Number(row), column: gap.length });
  if (!place) return new Error(text);
  const message = text.replace(/\n+[> ] *\d+ \|.*/s, "").replace(/ \(\d+:\d+\):?$/, "");
  return Object.assign(new Error(message), { line: place.line, column: place.column + 1 });
}
