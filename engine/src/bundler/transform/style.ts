import type { Plugin } from "esbuild";
import type { Context } from "../../graph/context.ts";
import { BuildError } from "../../system/diagnostics.ts";
import { isInstalled } from "../../system/paths.ts";
import { diagnosticOf, errorsOf, esbuild, withInlineMap } from "../esbuild.ts";
import { type Compiled, compiled, type Import, isRemote, type Source } from "./compiled.ts";

/** Without one of these, or an escape that could spell one, a stylesheet refers to no other file. */
const MAY_REFER = /@import|url\(|\\/i;

/** Finds a stylesheet's imports and urls, and prints it without comments. The link lowers its syntax. */
export async function compileStyle(context: Context, source: Source): Promise<Compiled> {
  const loader = /\.module\.\w+$/.test(source.file) ? "local-css" : "css";
  const imports = new Map<string, Import>();
  const collect: Plugin = {
    name: "imports",
    setup(build) {
      build.onResolve({ filter: /^/ }, ({ path, kind }) => {
        const found: Import = { specifier: path, kind: kind === "url-token" ? "url" : "style" };
        if (!isRemote(path)) imports.set(`${found.kind} ${path}`, found);
        // `composes` needs the other file's names, which only the link has.
        return kind === "composes-from" ? { path, namespace: "empty" } : { path, external: true };
      });
      build.onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "", loader: "empty" }));
    },
  };
  const sourceMap = context.option(["sourceMap"]) === true;
  const map = sourceMap ? source.map : undefined;
  const input = withInlineMap(source.text, map, "css");
  const fail = (failure: unknown): never => {
    throw new BuildError(...errorsOf(failure).map((error) => diagnosticOf(error, source.file, source.text)));
  };
  const [printed] = await Promise.all([
    esbuild().transform(input, {
      loader: "css",
      sourcefile: source.file,
      charset: "utf8",
      sourcemap: sourceMap && "external",
    }),
    (loader === "local-css" || MAY_REFER.test(source.text)) &&
      esbuild().build({
        stdin: { contents: source.text, loader, sourcefile: source.file },
        bundle: true,
        write: false,
        logLevel: "silent",
        tsconfigRaw: {},
        plugins: [collect],
      }),
  ]).catch(fail);
  const found = [...imports].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, each]) => each);
  // Printing a CSS module as plain CSS would lose `:global` and `composes`.
  if (loader === "local-css") return compiled(context, loader, source.text, found, map);
  if (!isInstalled(source.file))
    for (const warning of printed.warnings) context.warn(diagnosticOf(warning, source.file, source.text));
  return compiled(context, loader, printed.code, found, printed.map);
}
