import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { syntaxTarget } from "../config/targets.ts";
import type { Unit } from "../crawl.ts";
import { errorsOf, esbuild } from "../esbuild.ts";
import { inOrder } from "../problems.ts";
import { ALWAYS_SUPPORTED, LINK_TSCONFIG } from "../transform/script.ts";
import type { LinkedModules } from "./modules.ts";
import { type Draft, stemOf } from "./names.ts";

/** A script or a stylesheet as esbuild linked it. */
export interface Chunk extends Draft {
  map?: string;
  /** The unit that it starts from: an entry, or the target of an `import()`. */
  start?: Unit;
  units: Unit[];
}

/** CommonJS that is bundled for Node may still require Node's own modules. */
const NODE_REQUIRE =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

export async function linkChunks(
  context: Context,
  modules: LinkedModules,
  entries: Unit[],
  splitting: boolean,
): Promise<Chunk[]> {
  if (entries.length === 0) return [];
  const isNode = context.option(["platform"]) === "node";
  const result = await esbuild()
    .build({
      entryPoints: entries.map((unit, index) => ({ in: `culprit-entry-${index}`, out: stemOf(unit.file) })),
      plugins: [modules.plugin(entries)],
      bundle: true,
      splitting,
      format: "esm",
      // For a browser, esbuild would define NODE_ENV behind our back.
      platform: "neutral",
      banner: isNode ? { js: NODE_REQUIRE } : {},
      target: syntaxTarget(context),
      supported: ALWAYS_SUPPORTED,
      tsconfigRaw: LINK_TSCONFIG,
      minify: context.option(["minify"]) === true,
      sourcemap: context.option(["sourceMap"]) === true && "external",
      entryNames: "[name]-[hash]",
      chunkNames: "[name]-[hash]",
      absWorkingDir: context.systemPath("."),
      outdir: "out",
      write: false,
      metafile: true,
      logLevel: "silent",
    })
    .catch((failure: unknown) => {
      throw modules.fault ?? new BuildError(...inOrder(errorsOf(failure).map((error) => modules.diagnostic(error))));
    });
  for (const warning of result.warnings) {
    // The others were given, with their places, when the module was compiled.
    if (/import-is-undefined|ambiguous-reexport|ignored-bare-import/.test(warning.id))
      context.warn(modules.diagnostic(warning));
  }

  const texts = new Map((result.outputFiles ?? []).map((file) => [file.path.split(/[\\/]/).at(-1), file]));
  const outputs = Object.entries(result.metafile?.outputs ?? {}).filter(([path]) => !path.endsWith(".map"));
  const starts = new Map(
    outputs
      .flatMap(([path, { entryPoint, cssBundle = path }]) =>
        [path, cssBundle].map((each) => [each, modules.unitAt(entryPoint)] as const),
      )
      .filter(([, unit]) => unit),
  );
  return outputs.flatMap(([outputPath, { inputs }]) => {
    const [path, start] = [posix.basename(outputPath), starts.get(outputPath)];
    // An entry's stylesheet already holds the styles of its lazy chunks.
    if (path.endsWith(".css") && !(start && entries.includes(start))) return [];
    const units = Object.keys(inputs).flatMap((input) => modules.unitAt(input) ?? []);
    const map = texts.get(`${path}.map`)?.text;
    return [{ path, text: texts.get(path)?.text ?? "", map: map && modules.withTrueSources(map), start, units }];
  });
}
