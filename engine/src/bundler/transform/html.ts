import { posix } from "node:path";
import MagicString from "magic-string";
import { type DefaultTreeAdapterTypes, html as spec, parse } from "parse5";
import type { Context } from "../../graph/context.ts";
import { BuildError, diagnosticAtOffset } from "../../system/diagnostics.ts";
import { type Compiled, compiled, type Import, isRemote, PAGE_STYLES, pageSlot, type Source } from "./compiled.ts";

type Element = DefaultTreeAdapterTypes.Element;

const URL_ATTRIBUTES: Record<string, string[]> = {
  img: ["src", "srcset"],
  source: ["src", "srcset"],
  video: ["src", "poster"],
  audio: ["src"],
  track: ["src"],
  input: ["src"],
  image: ["href"],
  use: ["href"],
};
/** Only in quotes may a URL hold spaces and brackets. */
const URL_IN_STYLES = /(?<!@import\s+)\burl\(\s*(?:"([^"&\\\r\n]+)"|'([^'&\\\r\n]+)'|([^\s"'()&\\]+))\s*\)/dgi;
const LINKS_TO_FILES = /\b(icon|manifest|preload|prefetch|apple-touch-startup-image)\b/i;

/** In the page's order. A stack, not recursion: tags that are never closed nest as deep as the page is long. */
function elementsIn(html: string): Element[] {
  const elements: Element[] = [];
  const starts = new Set<number | undefined>();
  const open = parse(html, { sourceCodeLocationInfo: true, scriptingEnabled: false }).childNodes.toReversed();
  for (let node; (node = open.pop());) {
    if (!("tagName" in node)) continue;
    // The parser opens a misnested tag again, and it is written only once.
    const start = node.sourceCodeLocation?.startOffset;
    if (start !== undefined && !starts.has(start)) elements.push(node);
    starts.add(start);
    const { childNodes } = "content" in node ? node.content : node;
    for (const child of childNodes.toReversed()) open.push(child);
  }
  return elements;
}

function attribute(element: Element, name: string): string | undefined {
  return element.attrs.find((each) => each.name === name && !each.prefix)?.value;
}

function isInlineModule(element: Element): boolean {
  // In an <svg>, a script's content is markup.
  const isScript = element.tagName === "script" && element.namespaceURI === spec.NS.HTML;
  return isScript && attribute(element, "type") === "module" && attribute(element, "src") === undefined;
}

/** The code of a page's nth inline module, padded so that its lines and columns are those of the page. */
export function inlineScript(html: string, index: number): string {
  const place = elementsIn(html).filter(isInlineModule)[index]?.childNodes[0]?.sourceCodeLocation;
  return place
    ? html.slice(0, place.startOffset).replace(/[^\n]/g, " ") + html.slice(place.startOffset, place.endOffset)
    : "";
}

/** The page with a slot in place of each URL that the link fills in, and one for the scripts' stylesheets. */
export function compileHtml(context: Context, source: Source): Compiled {
  const page = new MagicString(source.text);
  const imports: Import[] = [];
  const slotFor = (url: string, kind: "entry" | "url"): string =>
    isRemote(url)
      ? escapeAttribute(url)
      : pageSlot(imports.push({ specifier: url, kind, ...(kind === "url" && { optional: true }) }) - 1);
  const rewrite = (element: Element, name: string, value: (old: string) => string): void => {
    const [old, place] = [attribute(element, name), element.sourceCodeLocation?.attrs?.[name]];
    if (old === undefined || !place || (name !== "srcset" && isRemote(old.trim()))) return;
    page.overwrite(place.startOffset, place.endOffset, `${name}="${value(old.trim())}"`);
  };
  const rewriteUrls = ({ startOffset, endOffset }: { startOffset: number; endOffset: number }): void => {
    const styles = source.text.slice(startOffset, endOffset);
    for (const { indices = [] } of styles.matchAll(URL_IN_STYLES)) {
      const [from = 0, to = 0] = indices[1] ?? indices[2] ?? indices[3] ?? [];
      const url = styles.slice(from, to);
      if (!isRemote(url)) page.overwrite(startOffset + from, startOffset + to, slotFor(url, "url"));
    }
  };

  const elements = elementsIn(source.text);
  for (const [index, element] of elements.filter(isInlineModule).entries()) {
    const place = element.sourceCodeLocation;
    const slot = slotFor(`./${encodeURIComponent(posix.basename(source.file))}?script=${index}`, "entry");
    if (place && !place.endTag) {
      const message = "This script never ends, so a browser would not run it. Close it with </script>.";
      throw new BuildError(diagnosticAtOffset(message, source.file, source.text, place.startOffset));
    }
    if (place?.startTag) page.overwrite(place.startTag.endOffset - 1, place.endOffset, ` src="${slot}"></script>`);
  }
  for (const element of elements) {
    const rel = element.tagName === "link" ? (attribute(element, "rel") ?? "") : "";
    const styles = element.tagName === "style" ? element.childNodes[0]?.sourceCodeLocation : undefined;
    if (styles) rewriteUrls(styles);
    if (element.sourceCodeLocation?.attrs?.style) rewriteUrls(element.sourceCodeLocation.attrs.style);
    // A classic script is copied as it is: bundled as a module, it would lose its globals and its turn.
    if (element.tagName === "script")
      rewrite(element, "src", (url) => slotFor(url, attribute(element, "type") === "module" ? "entry" : "url"));
    else if (/\bstylesheet\b/i.test(rel)) rewrite(element, "href", (url) => slotFor(url, "entry"));
    else if (LINKS_TO_FILES.test(rel)) rewrite(element, "href", (url) => slotFor(url, "url"));
    for (const name of Object.hasOwn(URL_ATTRIBUTES, element.tagName) ? (URL_ATTRIBUTES[element.tagName] ?? []) : []) {
      rewrite(element, name, (value) =>
        name === "srcset"
          ? value.replace(
              /(^|,)(\s*)([^\s,]\S*[^\s,])/g,
              (_all, comma: string, space: string, url: string) => comma + space + slotFor(url, "url"),
            )
          : slotFor(value, "url"),
      );
    }
  }

  const head = elements.find((element) => element.tagName === "head")?.sourceCodeLocation?.endTag?.startOffset;
  const firstScript = elements.find((element) => element.tagName === "script")?.sourceCodeLocation?.startOffset;
  page.appendLeft(head ?? firstScript ?? source.text.length, PAGE_STYLES);
  return compiled(context, "html", page.toString(), imports);
}

function escapeAttribute(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
}
