import { posix } from "node:path";
import { browsersRequest } from "../../bundler/config/targets.ts";
import { installedFolders, locateFile } from "../../bundler/resolve/locate.ts";
import { isScript } from "../../bundler/transform/compiled.ts";
import type { Context } from "../../graph/context.ts";
import type { SyncKind } from "../../graph/request.ts";
import { isInstalled } from "../../system/paths.ts";
import { BABEL_FOLDER_CONFIGS, BABEL_PROJECT_CONFIGS, nextFolder, POSTCSS_CONFIGS } from "./config-names.ts";

export type BuiltInName = "sass" | "less" | "postcss" | "babel";

const PREPROCESSORS: Record<string, BuiltInName[]> = {
  ".css": [],
  ".scss": ["sass"],
  ".sass": ["sass"],
  ".less": ["less"],
};

/** The built-in plugins that a file passes through, in order. */
export function builtInsFor(context: Context, file: string): BuiltInName[] {
  const extension = posix.extname(file).toLowerCase();
  const uses = (request: SyncKind<boolean>): boolean => {
    if (isInstalled(file) || !context.need(request, posix.dirname(file))) return false;
    // Presets work out the browsers for themselves, and "last 2 years" means others as time goes by.
    context.need(browsersRequest, "project");
    return true;
  };
  if (isScript(extension)) return uses(babelRequest) ? ["babel"] : [];
  const preprocessors = PREPROCESSORS[extension];
  if (!preprocessors) return [];
  return uses(postcssRequest) ? [...preprocessors, "postcss"] : preprocessors;
}

function holdsAny(context: Context, folder: string, names: string[]): boolean {
  return names.some((name) => locateFile(context, posix.join(folder, name)));
}

function holdsConfig(context: Context, folder: string, names: string[], key: string): boolean {
  const manifest = posix.join(folder, "package.json");
  if (locateFile(context, manifest) && context.key(manifest, [key], "shape") !== undefined) return true;
  return holdsAny(context, folder, names);
}

/** Whether a Babel config may apply to the scripts of a folder. */
const babelRequest: SyncKind<boolean> = {
  name: "uses-babel",
  role: "settings",
  run(folder, context) {
    if (holdsConfig(context, folder, BABEL_FOLDER_CONFIGS, "babel")) return true;
    return folder === "."
      ? holdsAny(context, folder, BABEL_PROJECT_CONFIGS)
      : context.need(babelRequest, nextFolder(folder));
  },
};

/** Whether the stylesheets of a folder have a PostCSS config, or Tailwind, which needs none. */
const postcssRequest: SyncKind<boolean> = {
  name: "uses-postcss",
  role: "settings",
  run(folder, context) {
    if (holdsConfig(context, folder, POSTCSS_CONFIGS, "postcss")) return true;
    if (folder !== ".") return context.need(postcssRequest, nextFolder(folder));
    return ["tailwindcss", "@tailwindcss/postcss"].some((name) => !installedFolders(context, name, ".").next().done);
  },
};

export const builtInRequests = [babelRequest, postcssRequest];
