import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import type { App, Dependency, Unit } from "../crawl.ts";
import { PAGE_STYLES, pageSlot } from "../transform/compiled.ts";
import type { Chunk } from "./chunks.ts";
import { compiledOf, isAssetUnit, isStyleUnit } from "./units.ts";
import { assetPath, urlOf } from "./urls.ts";

/** Each page's path in the output: its own, from the deepest folder that holds them all. */
export function pagePaths(pages: Unit[]): Map<Unit, string> {
  let folder = posix.dirname(pages[0]?.file ?? ".");
  while (folder !== "." && !pages.every(({ file }) => file.startsWith(`${folder}/`))) folder = posix.dirname(folder);
  return new Map(
    pages.map((page) => [
      page,
      (folder === "." ? page.file : page.file.slice(folder.length + 1)).replace(/^(\.\.\/)+/, ""),
    ]),
  );
}

/** Fills a compiled page's slots with the URLs of what was linked. */
export function fillPage(context: Context, app: App, page: Unit, path: string, chunks: Chunk[]): string {
  const url = (output: string): string => urlOf(output, context.option(["publicPath"]) as string, path);
  const styles: string[] = [];
  const urlFor = ({ import: each, target, resolve, suffix = "" }: Dependency): string => {
    const unit = app.units.get(target ?? "");
    const resolution = resolve?.node.value;
    if (resolution?.type === "public") return url(resolution.file) + suffix;
    if (!unit) return each?.specifier ?? "";
    const own = chunks.filter((chunk) => chunk.start === unit);
    const [script, style] = [".js", ".css"].map((extension) => own.find((chunk) => chunk.path.endsWith(extension)));
    // A stylesheet that is also the target of an `import()` has a script, which a page has no use for.
    if (style && isStyleUnit(unit)) return url(style.path);
    if (isAssetUnit(unit)) return url(assetPath(unit)) + suffix;
    if (script && style) styles.push(`<link rel="stylesheet" href="${escape(url(style.path))}">`);
    return script ? url(script.path) : (each?.specifier ?? "");
  };
  let html = context.blob(compiledOf(page)?.code ?? "").toString();
  for (const [index, dependency] of page.dependencies.entries())
    html = html.replace(pageSlot(index), () => escape(urlFor(dependency)));
  return html.replace(PAGE_STYLES, () => styles.join(""));
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
}
