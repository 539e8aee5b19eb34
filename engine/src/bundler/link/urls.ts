import { posix } from "node:path";
import { digest } from "../../system/hash.ts";
import type { Unit } from "../crawl.ts";
import { shortHash, stemOf } from "./names.ts";
import { compiledOf } from "./units.ts";

export function assetPath(unit: Unit): string {
  const { file } = unit;
  return `${stemOf(file)}-${shortHash(compiledOf(unit)?.code ?? "")}${posix.extname(file).replace(/[^\w.]/g, "_")}`;
}

/** With a stand-in for the hash, since workers and the scripts that start them are linked apart. */
export function workerPath({ file }: Unit): string {
  return `${stemOf(file)}-${shortHash(digest(file))}.js`;
}

/** The URL of an output, as written in the output at `from`. */
export function urlOf(path: string, publicPath: string, from = ""): string {
  const encoded = path.split("/").map(encodeURIComponent).join("/");
  if (/^(\/|[a-z]+:)/i.test(publicPath)) return publicPath.replace(/\/?$/, "/") + encoded;
  return ("../".repeat(from.split("/").length - 1) || "./") + encoded;
}

/** The code that stands for an asset which a script imports. */
export function assetModule(unit: Unit, publicPath: string): string {
  const url = JSON.stringify(urlOf(assetPath(unit), publicPath));
  // A page would take a relative URL from its own folder, which need not be the script's.
  const value = url.startsWith('"./')
    ? `/* @__PURE__ */ String(/* @__PURE__ */ new URL(${url}, import.meta.url))`
    : url;
  return `export default ${value};`;
}

/** The code that stands for an imported URL. */
export function textModule(text: string): string {
  return `export default ${JSON.stringify(text)};`;
}

/** Ends an output that has a source map beside it. */
export function mapComment(path: string): string {
  const pointer = `# sourceMappingURL=${encodeURIComponent(path)}.map`;
  return path.endsWith(".css") ? `/*${pointer} */\n` : `//${pointer}\n`;
}
