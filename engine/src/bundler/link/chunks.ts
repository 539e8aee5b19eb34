import { posix } from "node:path";
import type { BuildOptions, BuildResult } from "esbuild";
import type { Context } from "../../graph/context.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { namesInPath } from "../../system/paths.ts";
import { syntaxTarget } from "../config/targets.ts";
import type { Unit } from "../crawl.ts";
import { withOwnEsbuild } from "../esbuild-process.ts";
import { errorsOf, esbuild } from "../esbuild.ts";
import { inOrder } from "../problems.ts";
import { ALWAYS_SUPPORTED, LINK_TSCONFIG } from "../transform/script.ts";
import type { LinkedModules } from "./modules.ts";
import { type Draft, stemOf } from "./names.ts";
import { tracedBack } from "./trace-back.ts";

/** A script or a stylesheet as esbuild linked it. */
export interface Chunk extends Draft {
  /** The unit that it starts from: an entry, or the target of an `import()`. */
  start?: Unit;
  units: Unit[];
}

/** CommonJS that is bundled for Node may still require Node's own modules. */
export const NODE_REQUIRE =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

/** Beyond this much code, the memory that a link takes matters more than the time to start a process. */
const LARGE_APP_BYTES = 500_000;

function build(bytes: number, options: BuildOptions): Promise<BuildResult> {
  return bytes > LARGE_APP_BYTES ? withOwnEsbuild((own) => own.build(options)) : esbuild().build(options);
}

export async function linkChunks(
  context: Context,
  modules: LinkedModules,
  entries: Unit[],
  splitting: boolean,
): Promise<Chunk[]> {
  if (entries.length === 0) return [];
  const isNode = context.option(["platform"]) === "node";
  const result = await build(splitting ? modules.bytes : 0, {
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
    sourcesContent: false,
    entryNames: "[name]-[hash]",
    chunkNames: "[name]-[hash]",
    absWorkingDir: context.systemPath("."),
    outdir: "out",
    write: false,
    metafile: true,
    logLevel: "silent",
  }).catch((failure: unknown) => {
    throw modules.fault ?? new BuildError(...inOrder(errorsOf(failure).map((error) => modules.diagnostic(error))));
  });
  for (const warning of result.warnings) {
    // The others were given, with their places, when the module was compiled.
    if (/import-is-undefined|ambiguous-reexport|ignored-bare-import/.test(warning.id))
      context.warn(modules.diagnostic(warning));
  }

  const texts = new Map((result.outputFiles ?? []).map((file) => [namesInPath(file.path).at(-1), file]));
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
    const linkedMap = texts.get(`${path}.map`)?.text;
    const map = linkedMap && tracedBack(linkedMap, (input) => modules.originOf(input));
    return [{ path, text: texts.get(path)?.text ?? "", map, start, units }];
  });
}
