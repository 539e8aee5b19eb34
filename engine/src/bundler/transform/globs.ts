import { posix } from "node:path";
import type { AnyNode, CallExpression } from "acorn";
import type MagicString from "magic-string";
import type { Context } from "../../graph/context.ts";
import { escapeGlob, picomatch } from "../../inputs/glob.ts";
import { BuildError, diagnosticAtOffset } from "../../system/diagnostics.ts";
import { isRelative } from "../resolve/locate.ts";
import { type Import, isAsset, isScript, type Source } from "./compiled.ts";
import { propertyName, staticText } from "./syntax.ts";

export interface Rewriter {
  context: Context;
  source: Source;
  text: MagicString;
  imports: Import[];
  /** Adds an import statement to the top of the module, and gives the name that it binds. */
  hoist(clause: (name: string) => string, specifier: string): string;
}

interface Match {
  file: string;
  /** The file as the pattern's author would write it. */
  specifier: string;
}

/** Splits a pattern that is relative to the module into its fixed folder, as written, and a pattern for the project. */
function anchor({ source }: Rewriter, pattern: string): { written: string; folder: string; glob: string } {
  const [, written = "", rest = ""] = /^(\/|(?:\.\.?\/)*)(.*)$/s.exec(pattern) ?? [];
  const folder = written === "/" ? "." : posix.join(posix.dirname(source.file), written, ".");
  return { written, folder, glob: folder === "." ? rest : `${escapeGlob(folder)}/${rest}` };
}

function matchesFor(rewriter: Rewriter, pattern: string): Match[] {
  const { written, folder, glob } = anchor(rewriter, pattern);
  return rewriter.context
    .glob(glob)
    .map((file) => ({ file, specifier: written + (folder === "." ? file : file.slice(folder.length + 1)) }));
}

/** The fixed parts of a template or a sum of texts, with undefined for each part that is computed. */
function partsOf(node: AnyNode): (string | undefined)[] {
  if (node.type === "BinaryExpression" && node.operator === "+") return [...partsOf(node.left), ...partsOf(node.right)];
  if (node.type !== "TemplateLiteral") return [staticText(node)];
  return node.quasis.flatMap((quasi) => [quasi.value.cooked ?? "", ...(quasi.tail ? [] : [undefined])]);
}

/** Turns ``import(`./locale/${name}.js`)`` into a look-up among the files that it could mean. */
export function expandPattern(rewriter: Rewriter, call: AnyNode, argument: AnyNode, kind: "import" | "require"): void {
  const parts = partsOf(argument).filter((part) => part !== "");
  if (!isRelative(parts[0] ?? "")) return;
  const query = /\?\w+$/.exec(parts.at(-1) ?? "")?.[0] ?? "";
  if (query) parts.push(parts.pop()?.slice(0, -query.length));
  // As in esbuild, a computed part after a slash may hold folders.
  const wildcard = (index: number): string =>
    index > 0 && parts[index - 1] === undefined ? "" : parts[index - 1]?.endsWith("/") ? "**/*" : "*";
  const pattern = parts.map((part, index) => (part === undefined ? wildcard(index) : escapeGlob(part))).join("");
  const isOpenEnded = parts.at(-1) === undefined;
  const loaders = matchesFor(rewriter, pattern).flatMap(({ file, specifier: path }) => {
    const specifier = path + query;
    if (isOpenEnded && !isScript(file) && !isAsset(file) && !/\.(json|css)$/.test(file)) return [];
    rewriter.imports.push({ specifier, kind });
    const spellings = isOpenEnded ? [specifier, specifier.slice(0, -posix.extname(specifier).length)] : [specifier];
    return spellings.map(
      (spelling) => `case ${JSON.stringify(spelling)}: return ${kind}(${JSON.stringify(specifier)});`,
    );
  });
  const error = 'new Error("No module " + path + " was bundled")';
  const otherwise = kind === "import" ? `return Promise.reject(${error});` : `throw ${error};`;
  rewriter.text.overwrite(
    call.start,
    argument.start,
    `(function (path) { switch (path) { ${loaders.join(" ")} } ${otherwise} })(`,
  );
}

/** `import.meta.glob`, as in Vite: with `eager`, `import` and `query`, and patterns that begin with `!`. */
export function expandMetaGlob(rewriter: Rewriter, call: CallExpression): void {
  const { patterns, eager, only, query } = argumentsOf(rewriter, call);
  const excluded = patterns
    .filter((pattern) => pattern.startsWith("!"))
    .map((pattern) =>
      picomatch()(pattern.startsWith("!**") ? pattern.slice(1) : anchor(rewriter, pattern.slice(1)).glob, {
        dot: true,
      }),
    );
  const matches = patterns
    .filter((pattern) => !pattern.startsWith("!"))
    .flatMap((pattern) =>
      matchesFor(rewriter, pattern).filter(
        ({ specifier }) => /\/\.[^./]/.test(pattern) || !/\/\.[^./]/.test(specifier),
      ),
    )
    .filter(({ file }) => file !== rewriter.source.file && !excluded.some((isExcluded) => isExcluded(file)));
  const properties = [...new Set(matches.map((match) => match.specifier))].sort().map((key) => {
    const specifier = key + query;
    rewriter.imports.push({ specifier, kind: "import" });
    const lazy = `function () { return import(${JSON.stringify(specifier)})${only ? `.then(function (m) { return m[${JSON.stringify(only)}]; })` : ""}; }`;
    const clause = (name: string): string => (only ? `{ ${only} as ${name} }` : `* as ${name}`);
    return `${JSON.stringify(key)}: ${eager ? rewriter.hoist(clause, specifier) : lazy}`;
  });
  rewriter.text.overwrite(call.start, call.end, `Object({ ${properties.join(", ")} })`);
}

function argumentsOf(
  { source }: Rewriter,
  call: CallExpression,
): { patterns: string[]; eager: boolean; only?: string; query: string } {
  const refuse = (advice: string): never => {
    const offset = Math.max(0, source.text.indexOf("import.meta.glob"));
    throw new BuildError(diagnosticAtOffset(`import.meta.glob: ${advice}`, source.file, source.text, offset));
  };
  const [first, second] = call.arguments;
  const patterns = (first?.type === "ArrayExpression" ? first.elements : [first]).map((node) => {
    const pattern = staticText(node) ?? refuse("write each pattern as plain text.");
    return /^(!\*\*|!?\.{0,2}\/)/.test(pattern) ? pattern : refuse(`begin "${pattern}" with "./", "../" or "/".`);
  });
  const options = new Map<string | undefined, unknown>();
  if (second && second.type !== "ObjectExpression") refuse("write its options in place, as an object.");
  for (const property of second?.type === "ObjectExpression" ? second.properties : []) {
    if (property.type !== "Property" || property.value.type !== "Literal")
      return refuse("give each option a plain value.");
    const name = propertyName(property.key, property.computed);
    if (!["eager", "import", "query"].includes(name ?? "")) refuse('its options are "eager", "import" and "query".');
    options.set(name, property.value.value);
  }
  const [only, query] = [options.get("import"), options.get("query")];
  return {
    patterns,
    eager: options.get("eager") === true,
    only: typeof only === "string" && only !== "*" ? only : undefined,
    query: typeof query === "string" ? query.replace(/^\??/, "?") : "",
  };
}
