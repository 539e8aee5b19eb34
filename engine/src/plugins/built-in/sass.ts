import { posix } from "node:path";
import { pathToFileURL } from "node:url";
import type { Exception, Importer, SourceSpan, Syntax } from "sass";
import { isInstalled, toSystemPath } from "../../system/paths.ts";
import type { Plugin, PluginBuild, PluginPlace } from "../types.ts";
import { missingPackage, packageFolder } from "./packages.ts";
import { projectPathOf } from "./project-path.ts";
import { type Dialect, findBareStylesheet, findStylesheet } from "./style-imports.ts";
import { portableMap, rebaseUrls, seenFrom, type StyleMap } from "./style-maps.ts";

type Sass = typeof import("sass");

export default {
  name: "sass",
  async transform({ path, code }, build) {
    const name = ["sass", "sass-embedded"].find((each) => packageFolder(build, each));
    if (!name) throw missingPackage(build, "sass", "A Sass file");
    const loaded = await build.import<Sass & { default: Sass }>(name);
    // Its ES module warns when the default export is used, and its CommonJS has no other.
    const sass: Sass = Object.hasOwn(loaded, "compileString") ? loaded : loaded.default;
    const importer = recordingImporter(build, path);
    try {
      const { css, sourceMap } = sass.compileString(code, {
        url: urlOf(build, path),
        syntax: syntaxOf(path),
        importer,
        importers: [importer],
        // The map also tells in which partial a url() was written.
        sourceMap: true,
        sourceMapIncludeSources: true,
        charset: false,
        alertColor: false,
        logger: {
          warn(message, { span, stack, deprecation }) {
            const place = span ? placeOf(build, span) : placeInStack(stack);
            // The user cannot mend a package, and Bootstrap alone has hundreds of these.
            if (!deprecation || (place.file !== undefined && !isInstalled(place.file))) build.warn(message, place);
          },
          debug: (message, { span }) => build.warn(message, placeOf(build, span)),
        },
        verbose: true,
      });
      const map = portableMap(build, sourceMap as unknown as StyleMap);
      return { code: rebaseUrls(build, css, map, path), map: seenFrom(build, path, map), loader: "css" };
    } catch (error) {
      if (!(error instanceof sass.Exception)) throw error;
      const { sassMessage, span }: Exception = error;
      throw Object.assign(new Error(sassMessage.replace(/^Error: /, "")), placeOf(build, span));
    }

    /** Sass names the file of a `@warn` by a path from the working folder. */
    function placeInStack(stack = ""): PluginPlace {
      const [, file, line, column] = /^(.+?) (\d+):(\d+) /.exec(stack) ?? [];
      if (file === undefined) return {};
      const place = file.startsWith("file:") ? file : toSystemPath(process.cwd(), file);
      return { file: projectPathOf(build, place), line: Number(line), column: Number(column) };
    }
  },
} satisfies Plugin;

function recordingImporter(build: PluginBuild, entry: string): Importer<"sync"> {
  return {
    nonCanonicalScheme: "pkg",
    canonicalize(url, context) {
      const dialect: Dialect = { field: "sass", spellings: (path) => spellingsOf(path, context.fromImport) };
      const importer = (): string => (context.containingUrl ? projectPathOf(build, context.containingUrl) : entry);
      const found = url.startsWith("file:")
        ? findStylesheet(build, dialect, projectPathOf(build, url))
        : findBareStylesheet(build, dialect, decodeURI(url), posix.dirname(importer()));
      return found === undefined ? null : urlOf(build, found);
    },
    load(url) {
      const file = projectPathOf(build, url);
      return { contents: build.readFile(file), syntax: syntaxOf(file), sourceMapUrl: url };
    },
  };
}

/** Sass's own order: files only for `@import`, then Sass before CSS, then the same for a folder's index. */
function spellingsOf(path: string, fromImport: boolean): string[][] {
  const group = (stem: string, ...endings: string[]): string[] =>
    endings.flatMap((ending) => [stem + ending, stem.replace(/[^/]*$/, "_$&") + ending]);
  const variants = fromImport ? [".import", ""] : [""];
  const [, stem, extension] = /^(.*)(\.s[ac]ss|\.css)$/s.exec(path) ?? [];
  if (stem !== undefined) return variants.map((variant) => group(stem, variant + extension));
  return [path, `${path}/index`].flatMap((base) =>
    variants.flatMap((variant) => [group(base + variant, ".sass", ".scss"), group(base + variant, ".css")]),
  );
}

function syntaxOf(file: string): Syntax {
  return /\.sass$/i.test(file) ? "indented" : /\.css$/i.test(file) ? "css" : "scss";
}

function urlOf(build: PluginBuild, file: string): URL {
  return pathToFileURL(toSystemPath(build.root, file));
}

function placeOf(build: PluginBuild, { url, start }: SourceSpan): PluginPlace {
  return { ...(url && { file: projectPathOf(build, url) }), line: start.line + 1, column: start.column + 1 };
}
