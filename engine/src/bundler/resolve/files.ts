import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import { isInstalled } from "../../system/paths.ts";
import { isScript } from "../transform/compiled.ts";
import { locate, locateFile } from "./locate.ts";
import type { Usage } from "./package-maps.ts";

const OWN_EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".json"];
/** A package that ships its sources beside its compiled files means the compiled ones. */
const INSTALLED_EXTENSIONS = [".js", ".mjs", ".json", ".jsx", ".ts", ".tsx"];
/** TypeScript has imports name the file that it would emit. */
const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

function extensionsFor(path: string, usage: Usage): string[] {
  return usage === "style" ? [".css"] : isInstalled(path) ? INSTALLED_EXTENSIONS : OWN_EXTENSIONS;
}

function firstFile(context: Context, candidates: string[]): string | undefined {
  for (const candidate of candidates) {
    const file = locateFile(context, candidate);
    if (file) return file;
  }
  return undefined;
}

export function asFile(context: Context, path: string, usage: Usage): string | undefined {
  const extension = posix.extname(path);
  return firstFile(context, [
    path,
    ...extensionsFor(path, usage).map((each) => path + each),
    ...(SOURCES_OF[extension] ?? []).map((each) => path.slice(0, -extension.length) + each),
  ]);
}

function asIndex(context: Context, folder: string, usage: Usage): string | undefined {
  const index = posix.join(folder, "index");
  return firstFile(
    context,
    extensionsFor(index, usage).map((each) => index + each),
  );
}

export function asFolder(context: Context, path: string, usage: Usage): string | undefined {
  const folder = locate(context, path);
  if (folder?.type !== "folder") return undefined;
  const manifest = posix.join(folder.path, "package.json");
  for (const field of locateFile(context, manifest) ? mainFields(context, usage) : []) {
    const main = context.key(manifest, [field], "shape");
    if (typeof main !== "string") continue;
    const target = context.pathFrom(folder.path, main);
    const file = asFile(context, target, usage) ?? asIndex(context, target, usage);
    // `main` serves stylesheets only in a package that has no script.
    if (file && !(usage === "style" && isScript(file))) return file;
  }
  return asIndex(context, folder.path, usage);
}

function mainFields(context: Context, usage: Usage): string[] {
  if (usage === "style") return ["style", "main"];
  return context.option(["platform"]) === "browser" ? ["browser", "module", "main"] : ["module", "main"];
}

/** A path that ends in `/` means a folder. */
export function asFileOrFolder(context: Context, path: string, usage: Usage): string | undefined {
  if (path.endsWith("/")) return usage === "url" ? undefined : asFolder(context, path.slice(0, -1), usage);
  return asFile(context, path, usage) ?? (usage === "url" ? undefined : asFolder(context, path, usage));
}
