import fs from "node:fs";
import { posix } from "node:path";
import { isAbsolutePath, toSystemPath } from "../../system/paths.ts";
import type { Plugin, PluginBuild, PluginPlace } from "../types.ts";
import { importPackage } from "./packages.ts";
import { projectPathOf } from "./project-path.ts";
import { type Dialect, findBareStylesheet, findStylesheet } from "./style-imports.ts";
import { portableMap, rebaseUrls, seenFrom, type StyleMap } from "./style-maps.ts";

/** The part of Less that is used here. It ships no types. */
interface Less {
  FileManager: new () => object;
  logger: Record<"addListener" | "removeListener", (listener: { warn(message: string): void }) => void>;
  render(code: string, options: object): Promise<{ css: string; map?: string }>;
}

interface LessFault {
  message: string;
  filename?: string;
  line?: number | null;
  column?: number;
}

interface LoadOptions {
  ext?: string;
  prefixes?: string[];
  rawBuffer?: boolean;
}

export default {
  name: "less",
  async transform({ path, code }, build) {
    const less = await importPackage<Less>(build, "less", "A Less file");
    const files = recordingFileManager(less, build);
    const listener = { warn: (message: string) => warn(build, message) };
    less.logger.addListener(listener);
    try {
      const result = await less.render(code, {
        filename: toSystemPath(build.root, path),
        plugins: [{ install: (_: Less, host: { addFileManager(it: object): void }) => host.addFileManager(files) }],
        // Less has one logger for all files. With no pause in a render, what it hears is about this one.
        syncImport: true,
        sourceMap: { outputSourceFiles: true, disableSourcemapAnnotation: true, sourceMapBasepath: "\0" },
      });
      if (!result.map) return { code: result.css, loader: "css" };
      const map = portableMap(build, JSON.parse(result.map) as StyleMap);
      return { code: rebaseUrls(build, result.css, map, path), map: seenFrom(build, path, map), loader: "css" };
    } catch (error) {
      const { message, filename, line, column = 0 } = error as LessFault;
      if (!filename || !line) throw error;
      throw Object.assign(new Error(message), { file: projectPathOf(build, filename), line, column: column + 1 });
    } finally {
      less.logger.removeListener(listener);
    }
  },
} satisfies Plugin;

/** Serves imports, `@plugin` and `data-uri()`. */
function recordingFileManager(less: Less, build: PluginBuild): object {
  const loadFileSync = (written: string, folder: string, { ext = "", prefixes = [""], rawBuffer }: LoadOptions) => {
    const dialect: Dialect = {
      field: "less",
      spellings: (path) =>
        prefixes.map((prefix) => [path.replace(/[^/]*$/, `${prefix}$&`) + (/\.[a-z]*$/.test(path) ? "" : ext)]),
    };
    const from = projectPathOf(build, folder);
    const beside = projectPathOf(build, isAbsolutePath(written) ? written : posix.join(from, written));
    const file = findStylesheet(build, dialect, beside) ?? findBareStylesheet(build, dialect, written, from);
    if (file === undefined) return { error: { type: "File", message: `Cannot find "${written}".` } };
    const filename = toSystemPath(build.root, file);
    const text = build.readFile(file);
    return { filename, contents: rawBuffer ? fs.readFileSync(filename) : text };
  };
  return Object.assign(new less.FileManager(), {
    loadFileSync(...request: Parameters<typeof loadFileSync>) {
      const loaded = loadFileSync(...request);
      return loaded.error ?? loaded;
    },
  });
}

/** Less gives a warning as one text, with the place and a frame in it. */
function warn(build: PluginBuild, text: string): void {
  const [, message, file, line, column] = /^(.*?) in (.+?) on line (\d+), column (\d+):/s.exec(text) ?? [];
  const place: PluginPlace | undefined =
    file === undefined ? undefined : { file: projectPathOf(build, file), line: Number(line), column: Number(column) };
  build.warn((message ?? text).replace(/^(\w+ )?WARNING: /, "").replaceAll(build.root, "."), place);
}
