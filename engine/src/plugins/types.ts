import type { Json, JsonObject } from "../model/json.ts";

/** The default export of a plugin's module. */
export interface Plugin<Options = JsonObject> {
  /** How causes and errors name it. Default: the `use` that names its module. */
  name?: string;
  /** Gives nothing to leave the module as it is. */
  transform(
    module: PluginInput,
    build: PluginBuild<Options>,
  ): PluginResult | null | undefined | Promise<PluginResult | null | undefined>;
}

/** The language of a piece of code. */
export type PluginLoader = "js" | "jsx" | "ts" | "tsx" | "css" | "json" | "html";

export interface PluginInput {
  /** Relative to the project folder, with `/`. */
  path: string;
  /** The file's text, or what the plugin before this one made of it. */
  code: string;
  /** Set if an earlier plugin has changed the language that the file's name implies. */
  loader?: PluginLoader;
}

export interface PluginResult {
  code: string;
  /** A source map from `code` back to the code that this plugin was given, as JSON text or as an object. */
  map?: string | object | null;
  /** The language of `code`, where it is not the one that the file's name implies. */
  loader?: PluginLoader;
}

/** Where a warning applies. An error that a plugin throws may carry the same properties. */
export interface PluginPlace {
  /** Default: the module. */
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1. */
  column?: number;
}

/**
 * A plugin's way to the world. Every read is recorded for the module at hand, also where it finds nothing.
 * All methods but `import` answer at once, and all are fine to `await`.
 * Paths are relative to the project folder, or absolute; those that come back are relative.
 */
export interface PluginBuild<Options = JsonObject> {
  /** The project folder, for libraries that want absolute paths. Keep it out of the result. */
  readonly root: string;
  /** Culprit's options, recorded by path. */
  readonly options: BuildOptions;
  /** The `options` beside this plugin's `use`, recorded by path. */
  readonly pluginOptions: Options;
  /** A file's text. Throws an error with the code `ENOENT` if there is no such file. */
  readFile(path: string): string;
  /** Whether a file or a folder lies there. */
  exists(path: string): boolean;
  /** The nearest file of this name, from the folder `from` upwards. Default: the module's folder. */
  findUp(name: string, from?: string): string | undefined;
  /** The files that match, sorted. */
  glob(pattern: string): string[];
  /** The file that an import leads to. */
  resolve(specifier: string, how?: ResolveHow): string | undefined;
  /**
   * Loads a package, or a file by a path that begins with `.` or is absolute, as Node would from the folder `from`
   * (default: the project's). Its code, and what it reads while it loads, become part of the plugin's identity.
   */
  import<Module = Record<string, unknown>>(specifier: string, from?: string): Promise<Module>;
  /** A value in a JSON, YAML or TOML file. */
  key(file: string, path: readonly (string | number)[]): Json | undefined;
  /** A variable, from the environment or the `.env` files. */
  env(name: string): string | undefined;
  /** `culprit invalidate --tag NAME` drops this result. */
  tag(name: string): void;
  expireAfter(ms: number): void;
  /** Compiles this module in every build. */
  uncacheable(reason: string): void;
  warn(message: string, place?: PluginPlace): void;
}

export interface ResolveHow {
  /** The folder of the importer. Default: the module's. */
  from?: string;
  /** Default: `import`. */
  as?: "import" | "require" | "style" | "url";
}

/** The options with their defaults filled in. */
export interface BuildOptions {
  readonly mode: "development" | "production";
  readonly platform: "browser" | "node";
  readonly minify: boolean;
  readonly sourceMap: boolean;
  readonly publicPath: string;
  readonly define: Readonly<Record<string, string>>;
  readonly featureFlags: Readonly<JsonObject>;
  readonly [name: string]: Json | undefined;
}
