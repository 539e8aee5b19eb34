import { posix } from "node:path";
import type { AcceptedPlugin, ProcessOptions } from "postcss";
import { isRelative, splitSpecifier } from "../../bundler/resolve/locate.ts";
import { isAbsolutePath } from "../../system/paths.ts";
import type { PluginBuild } from "../types.ts";
import { isScriptConfig, nextFolder, POSTCSS_CONFIGS } from "./config-names.ts";
import { defaultOf, missingPackage, packageFolder } from "./packages.ts";

type Syntaxes = Pick<ProcessOptions, "parser" | "stringifier" | "syntax">;

export interface PostcssConfig extends Syntaxes {
  plugins: AcceptedPlugin[];
}

export type WrittenConfig = { plugins?: unknown } & Partial<Record<keyof Syntaxes, unknown>>;

/** The nearest config, from a folder up to the project's. */
export function findConfig(build: PluginBuild, start: string): string | undefined {
  for (let folder = start; ; folder = nextFolder(folder)) {
    const manifest = posix.join(folder, "package.json");
    if (build.exists(manifest) && build.key(manifest, ["postcss"]) !== undefined) return manifest;
    const file = POSTCSS_CONFIGS.map((name) => posix.join(folder, name)).find((each) => build.exists(each));
    if (file !== undefined || folder === ".") return file;
  }
}

export async function readConfig(build: PluginBuild, file: string): Promise<WrittenConfig> {
  let config: unknown = isScriptConfig(file)
    ? await defaultOf(await build.import(`./${file}`))
    : build.key(file, posix.basename(file) === "package.json" ? ["postcss"] : []);
  if (typeof config === "function") {
    config = await config({
      cwd: build.root,
      get env() {
        return build.env("NODE_ENV");
      },
    });
  }
  if (typeof config === "object" && config !== null && !Array.isArray(config)) return config;
  throw Object.assign(new Error('A PostCSS config is an object, such as { "plugins": { "autoprefixer": {} } }.'), {
    file,
  });
}

/** Loads what a config gives by name, from the config's folder. */
export async function loadConfig(build: PluginBuild, config: WrittenConfig, folder: string): Promise<PostcssConfig> {
  const load = async (named: unknown): Promise<unknown> => {
    if (typeof named !== "string") return named;
    const { name } = splitSpecifier(named);
    if (!isRelative(named) && !isAbsolutePath(named) && !packageFolder(build, name, folder)) {
      throw missingPackage(build, name, "The PostCSS config");
    }
    return defaultOf(await build.import(named, folder));
  };
  const entries: unknown[][] = Array.isArray(config.plugins)
    ? config.plugins.map((entry: unknown) => (Array.isArray(entry) ? entry : [entry]))
    : Object.entries(config.plugins ?? {});
  const plugins: unknown[] = [];
  for (const [named, options] of entries) {
    if (!named || options === false) continue;
    const plugin = await load(named);
    const hasOptions = typeof options === "object" && options !== null && Object.keys(options).length > 0;
    plugins.push(hasOptions && typeof plugin === "function" ? plugin(options) : plugin);
  }
  const [parser, stringifier, syntax] = await Promise.all([config.parser, config.stringifier, config.syntax].map(load));
  return { plugins, parser, stringifier, syntax } as PostcssConfig;
}
