// Node's module hooks for a worker, run in a thread of their own: they report each import, and compile TypeScript.
import fs from "node:fs";
import { createRequire, type InitializeHook, isBuiltin, type LoadHook, type ResolveHook } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { errorsOf, esbuild, placeOf } from "../../bundler/esbuild.ts";
import { errorCode } from "../../system/files.ts";
import { digest } from "../../system/hash.ts";
import { IMPORT_FROM, type Resolved } from "../protocol.ts";

const TYPESCRIPT = /\.m?ts$/;
const NOT_FOUND = new Set(["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"]);

let port: MessagePort;
let ownCode: string;

export const initialize: InitializeHook<{ port: MessagePort; ownCode: string }> = (data) => {
  ({ port, ownCode } = data);
};

export const resolve: ResolveHook = async (written, context, next) => {
  const isAsked = written.startsWith(IMPORT_FROM);
  const [specifier, parentURL] = isAsked
    ? (JSON.parse(decodeURIComponent(written.slice(IMPORT_FROM.length))) as [string, string])
    : [written, context.parentURL];
  if (isBuiltin(specifier) || !parentURL?.startsWith("file:") || parentURL.startsWith(ownCode))
    return next(specifier, { ...context, parentURL });

  const parent = fileURLToPath(parentURL);
  const report: Resolved = { specifier, folder: path.dirname(parent) };
  try {
    const resolved = await Promise.resolve(next(specifier, { ...context, parentURL })).catch((error: unknown) => {
      const isLenient = (isAsked || TYPESCRIPT.test(parent)) && NOT_FOUND.has(errorCode(error) ?? "");
      const file = isLenient ? findLeniently(specifier, parent) : undefined;
      if (file === undefined) throw error;
      return next(pathToFileURL(file).href, context);
    });
    if (resolved.url.startsWith("file:")) {
      report.file = fileURLToPath(resolved.url);
      report.hash = digest(fs.readFileSync(report.file));
    }
    return resolved;
  } finally {
    port.postMessage(report);
  }
};

/** As TypeScript and `require` would: without an extension, or with the one that the compiled file would have. */
function findLeniently(specifier: string, parent: string): string | undefined {
  const candidates = [specifier.replace(/\.(m?)js$/, ".$1ts"), `${specifier}.ts`, specifier, `${specifier}/index.ts`];
  for (const candidate of candidates) {
    try {
      return createRequire(parent).resolve(candidate);
    } catch {
      continue;
    }
  }
  return undefined;
}

export const load: LoadHook = async (url, context, next) => {
  const file = url.startsWith("file:") ? fileURLToPath(url) : "";
  if (file.endsWith(".json")) return next(url, { ...context, importAttributes: { type: "json" } });
  if (!TYPESCRIPT.test(file)) return next(url, context);
  try {
    const { code } = await esbuild().transform(fs.readFileSync(file), {
      loader: "ts",
      format: "esm",
      target: `node${process.versions.node}`,
      sourcefile: url,
      sourcemap: "inline",
    });
    return { format: "module", source: code, shortCircuit: true };
  } catch (failure) {
    const [first] = errorsOf(failure);
    throw Object.assign(new SyntaxError(first?.text), { file }, first && placeOf(first));
  }
};
