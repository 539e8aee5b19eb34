import { posix } from "node:path";
import type { CssSyntaxError, Message, Postcss } from "postcss";
import { escapeGlob } from "../../inputs/glob.ts";
import { toSystemPath } from "../../system/paths.ts";
import type { Plugin, PluginBuild } from "../types.ts";
import { recordBrowserslist } from "./browserslist.ts";
import { Dependencies } from "./dependencies.ts";
import { importPackage, packageFolder } from "./packages.ts";
import { findConfig, loadConfig, readConfig } from "./postcss-config.ts";
import { projectPathOf } from "./project-path.ts";
import { portableMap, seenFrom, type StyleMap } from "./style-maps.ts";
import { configForTailwind, isTailwind, runWithTailwind, TAILWIND } from "./tailwind.ts";

export default {
  name: "postcss",
  async transform({ path, code, loader = "css" }, build) {
    if (loader !== "css") return null;
    const file = findConfig(build, posix.dirname(path));
    const written = file === undefined ? configForTailwind(build, code) : await readConfig(build, file);
    if (!written) return null;
    const folder = posix.dirname(file ?? ".");
    const { plugins: given, ...syntaxes } = await loadConfig(build, written, folder);
    if (given.length === 0 && !syntaxes.parser && !syntaxes.syntax) return null;

    const postcss = await importPostcss(build, folder);
    const { plugins } = postcss(given);
    if (!plugins.every(isTailwind)) recordBrowserslist(build, posix.dirname(path));
    const from = toSystemPath(build.root, path);
    const map = build.options.sourceMap && { inline: false, annotation: false, absolute: true, prev: false };
    const dependencies = new Dependencies(build);
    try {
      const result = await runWithTailwind(build, { path, code }, plugins, dependencies, (all) =>
        postcss(all).process(code, { ...syntaxes, from, to: from, map }),
      );
      for (const message of result.messages) record(build, dependencies, message);
      for (const { text, node, line, column } of result.warnings()) {
        const source = node?.source?.input.file;
        build.warn(text, source === undefined ? {} : { file: projectPathOf(build, source), line, column });
      }
      const madeMap = result.map?.toJSON() as unknown as StyleMap | undefined;
      return { code: result.css, map: madeMap && seenFrom(build, path, portableMap(build, madeMap)), loader: "css" };
    } catch (error) {
      if ((error as Error).name !== "CssSyntaxError") throw error;
      const { reason, file: source, line, column } = error as CssSyntaxError;
      const place = { file: source === undefined ? path : projectPathOf(build, source), line, column };
      throw Object.assign(new Error(reason.replaceAll(`${build.root}/`, "")), place);
    }
  },
} satisfies Plugin;

/** Tailwind brings its own copy, which pnpm does not show to the project. */
function importPostcss(build: PluginBuild, folder: string): Promise<Postcss> {
  const from = packageFolder(build, "postcss", folder)
    ? folder
    : (packageFolder(build, TAILWIND, folder) ?? packageFolder(build, "tailwindcss", folder) ?? folder);
  return importPackage<Postcss>(build, "postcss", "The PostCSS config", from);
}

/** The messages by which PostCSS plugins name their inputs. */
function record(build: PluginBuild, dependencies: Dependencies, { type, plugin, file, dir, glob }: Message): void {
  if (/^(build-|missing-)?dependency$/.test(type)) dependencies.file(String(file));
  if (!/^(dir|context)-dependency$/.test(type) || plugin === TAILWIND) return;
  const pattern = posix.join(escapeGlob(projectPathOf(build, String(dir ?? file))), String(glob ?? "**/*"));
  for (const match of dependencies.glob(pattern)) dependencies.file(match);
}
