import { posix } from "node:path";
import { init, parse } from "es-module-lexer";
import type { Loader, TransformOptions, TransformResult } from "esbuild";
import type { Context } from "../../graph/context.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { isInstalled } from "../../system/paths.ts";
import { syntaxTarget } from "../config/targets.ts";
import { compilerOptionsFor } from "../config/tsconfig.ts";
import { diagnosticOf, errorsOf, esbuild, withInlineMap } from "../esbuild.ts";
import { compiled, type Import, type Script, type Source } from "./compiled.ts";
import { type CompiledScript, MARKERS, markersFor, mentionedDefines, wordsOf, wrongDefine } from "./defines.ts";
import { variableDefines } from "./variables.ts";

/** Kept whatever the target: the link needs to see them. */
export const ALWAYS_SUPPORTED = { "dynamic-import": true, "import-meta": true };

/** Under these, the link's TypeScript loader leaves compiled code as it is. */
export const LINK_TSCONFIG = { compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: true } };

/** Anything that takes a syntax tree to understand. Most modules have none of it. */
const NEEDS_TREE = /\brequire\(|\bimport\(|import\.meta\.(glob|url)|\.json"/;

export async function compileScript(context: Context, source: Source, extension: string): Promise<CompiledScript> {
  try {
    return await compileAndScan(context, source, extension);
  } catch (error) {
    if (!isOutOfStack(error)) throw error;
    const message = "Its brackets or operators nest too deeply to find its imports. Split its longest expression.";
    throw new BuildError({ file: source.file, message });
  }
}

/** The words of V8, of acorn and of the lexer. The lexer is given only code that parses, so it fails on depth alone. */
function isOutOfStack(error: unknown): boolean {
  const words = /^(Maximum call stack size|Not enough stack space|Parse error )/;
  return error instanceof Error && !(error instanceof BuildError) && words.test(error.message);
}

async function compileAndScan(context: Context, source: Source, extension: string): Promise<CompiledScript> {
  const { probe, transform } = await probeScript(context, source, extension);
  const userDefines = mentionedDefines(context, probe.code);
  const hasMarkers = Object.values(MARKERS).some((marker) => probe.code.includes(marker));
  const isFinal = !hasMarkers && Object.keys(userDefines).length === 0;
  const unlowered = async (): Promise<string> => (await transform(MARKERS, ["esnext"])).code;
  const result = isFinal
    ? probe
    : await transform({
        ...(await variableDefines(context, source.file, probe.code, unlowered, userDefines)),
        ...userDefines,
      });
  if (!isInstalled(source.file))
    for (const warning of probe.warnings) context.warn(diagnosticOf(warning, source.file, source.text));

  await init();
  const [lexed, , , hasModuleSyntax] = parse(result.code, source.file);
  const statics = lexed.flatMap((each): Import[] =>
    each.type === "static" || each.type === "reexport-star" ? [{ specifier: each.specifier, kind: "import" }] : [],
  );
  const scanned = NEEDS_TREE.test(result.code)
    ? (await import("./imports.ts")).scanImports(context, source, result)
    : { code: result.code, map: result.map, imports: statics };

  const isTypeScript = extension.includes("t");
  // A module of types alone compiles to nothing, and would be linked as CommonJS.
  const lostItsExports =
    isTypeScript &&
    !hasModuleSyntax &&
    /^\s*(export|import)\b/m.test(source.text) &&
    !/\b(module|exports)\b/.test(result.code);
  const code = lostItsExports ? `${scanned.code}export {};\n` : scanned.code;
  const mayReExportTypes = isTypeScript && statics.length > 0 && /^export \{/m.test(code);
  const forgiving = mayReExportTypes ? await forTypeScriptLoader({ code, map: scanned.map }, source.file) : undefined;
  const linked = forgiving ?? { code, map: scanned.map };
  return {
    ...compiled(context, forgiving ? "ts" : "js", linked.code, distinct(scanned.imports), linked.map),
    ...(!hasModuleSyntax && !lostItsExports && { commonJs: true }),
    ...(linked.code !== probe.code && { words: context.putBlob([...wordsOf(probe.code)].join(" ")) }),
  };
}

interface Probed {
  probe: TransformResult;
  transform: (define: Record<string, string>, target?: string[]) => Promise<TransformResult>;
}

async function probeScript(context: Context, source: Source, extension: string): Promise<Probed> {
  const loader = extension.replace(/^\.[cm]?/, "") as Loader;
  const uses = { types: loader.startsWith("t"), jsx: loader.endsWith("x") };
  const syntax = syntaxTarget(context);
  const sourcemap = context.option(["sourceMap"]) === true && "external";
  const compilerOptions = compilerOptionsFor(context, posix.dirname(source.file), uses);
  const tsconfigRaw = JSON.stringify({ compilerOptions });
  const options: TransformOptions = {
    loader,
    sourcefile: source.file,
    supported: ALWAYS_SUPPORTED,
    charset: "utf8",
    sourcemap,
    tsconfigRaw,
  };
  const input = withInlineMap(source.text, source.map, "js");
  const transform = (define: Record<string, string>, target = syntax): Promise<TransformResult> =>
    esbuild()
      .transform(input, { ...options, define, target })
      .catch((failure: unknown) => {
        throw new BuildError(
          ...errorsOf(failure).map(
            (error) => wrongDefine(error.text, define) ?? diagnosticOf(error, source.file, source.text),
          ),
        );
      });
  try {
    return { probe: await transform(markersFor(source.text + tsconfigRaw)), transform };
  } catch (error) {
    // Only a .js file that turns out to hold JSX reads tsconfig's JSX keys.
    const holdsJsx = loader === "js" && error instanceof BuildError && error.message.includes("JSX syntax extension");
    if (holdsJsx) return probeScript(context, source, ".jsx");
    throw error;
  }
}

/**
 * A lone transform cannot tell that a re-exported name is a type, and only the TypeScript loader forgives that in the
 * link. But that loader misreads some compiled code, such as `a < b > (c)`, so it is used only where it agrees.
 */
async function forTypeScriptLoader(script: Script, file: string): Promise<Script | undefined> {
  if (await readsAlike(script.code)) return script;
  const bracketed = (await import("./edits.ts")).bracketComparisons(script, file);
  return (await readsAlike(bracketed.code)) ? bracketed : undefined;
}

async function readsAlike(code: string): Promise<boolean> {
  const read = (loader: Loader): Promise<string | undefined> =>
    esbuild()
      .transform(code, { loader, tsconfigRaw: LINK_TSCONFIG })
      .then(
        (result) => result.code,
        () => undefined,
      );
  const [asTypeScript, asJavaScript] = await Promise.all([read("ts"), read("js")]);
  return asTypeScript === asJavaScript;
}

function distinct(imports: Import[]): Import[] {
  const merged = new Map<string, Import>();
  for (const { specifier, kind, optional, names } of imports) {
    const id = `${kind} ${specifier}`;
    const known = merged.get(id) ?? { specifier, kind, optional: true, names: [] };
    merged.set(id, {
      specifier,
      kind,
      ...(optional && known.optional && { optional }),
      ...(names && known.names && { names: [...new Set([...known.names, ...names])].sort() }),
    });
  }
  return [...merged.values()];
}
