import { posix } from "node:path";
import type { Json, JsonObject } from "../../model/json.ts";
import type { Call } from "../protocol.ts";
import type { BuildOptions, PluginBuild } from "../types.ts";
import { branchView, optionsView } from "./options-view.ts";

export interface BuildParts {
  root: string;
  /** The module at hand. */
  file: string;
  call: (...call: Call) => Json | undefined;
  load: (specifier: string, from: string) => Promise<unknown>;
}

/** The `build` that a plugin is handed for one module. */
export function pluginBuild({ root, file, call, load }: BuildParts): PluginBuild {
  const folder = posix.dirname(file);
  let pluginOptions: Json | undefined;
  return {
    root,
    options: branchView((path, depth) => call("option", path, depth), [], false) as BuildOptions,
    get pluginOptions() {
      pluginOptions ??= optionsView((path, depth) => call("pluginOption", path, depth));
      return pluginOptions as JsonObject;
    },
    readFile(path) {
      const content = call("readFile", text("readFile", path));
      if (typeof content === "string") return content;
      throw Object.assign(new Error(`There is no file ${path}.`), { code: "ENOENT" });
    },
    exists: (path) => call("exists", text("exists", path)) === true,
    findUp: (name, from = folder) => call("findUp", text("findUp", name), text("findUp", from)) as string | undefined,
    glob: (pattern) => call("glob", text("glob", pattern)) as string[],
    resolve: (specifier, { from = folder, as = "import" } = {}) =>
      call("resolve", text("resolve", specifier), text("resolve", from), text("resolve", as)) as string | undefined,
    import: async <Module>(specifier: string, from = ".") => (await load(text("import", specifier), from)) as Module,
    key(config, path) {
      if (!Array.isArray(path)) throw new TypeError('build.key needs a list of keys, such as ["author", "name"].');
      return call("key", text("key", config), path.map(String));
    },
    env: (name) => call("env", text("env", name)) as string | undefined,
    tag: (name) => void call("tag", text("tag", name)),
    expireAfter(ms) {
      if (!(ms >= 0)) throw new TypeError("build.expireAfter needs a number of milliseconds.");
      if (ms !== Infinity) call("expireAt", Date.now() + Number(ms));
    },
    uncacheable: (reason: unknown) => void call("uncacheable", typeof reason === "string" ? reason : ""),
    warn(message: unknown, { file: named = file, line = 0, column = 0 } = {}) {
      call("warn", String(message), text("warn", named), Number(line), Number(column));
    },
  };
}

function text(method: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw new TypeError(`build.${method} needs text, and was given ${value === "" ? "none" : typeof value}.`);
}
