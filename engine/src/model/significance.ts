import { baseName } from "./file-names.ts";
import type { CacheEvent, Subject } from "./record.ts";

type Sentences = ReadonlyMap<string, string>;

const sentences = (byName: Record<string, string>): Sentences => new Map(Object.entries(byName));

const TARGET = "It sets the syntax target, which every script's transform reads.";
const JSX = "It decides what JSX compiles to.";
const CLASSES = "It decides how classes and their decorators compile.";
const IMPORTS = "It decides which unused imports are kept.";
const ALIAS = "It sends imports to other files or packages.";
const PACKAGE_ENTRY = "It decides which file an import of this package leads to.";

const PACKAGE_KEYS = sentences({
  browserslist: TARGET,
  alias: ALIAS,
  source: "It names the entry, where the build starts.",
  type: "It decides whether the package's .js files are ES modules or CommonJS.",
  sideEffects: "It says which files may be dropped when nothing uses their exports.",
  imports: "It decides where imports that start with # lead.",
  browser: "It swaps files and packages in builds for the browser.",
  exports: PACKAGE_ENTRY,
  main: PACKAGE_ENTRY,
  module: PACKAGE_ENTRY,
});

const COMPILER_OPTIONS = sentences({
  paths: ALIAS,
  baseUrl: "It is the folder where bare imports and paths are looked up.",
  jsx: JSX,
  jsxFactory: JSX,
  jsxFragmentFactory: JSX,
  jsxImportSource: JSX,
  experimentalDecorators: CLASSES,
  useDefineForClassFields: CLASSES,
  target: "It sets the default of useDefineForClassFields, which decides how class fields compile.",
  verbatimModuleSyntax: IMPORTS,
  preserveValueImports: IMPORTS,
  importsNotUsedAsValues: IMPORTS,
});

const OPTIONS = sentences({
  define: "Its value is written into each module that mentions it.",
  alias: ALIAS,
  entries: "It names the entries, where the build starts.",
  platform: "It decides which of a package's files are used, and whether Node's own modules exist.",
  external: "It names the imports that stay out of the bundle.",
  minify: "It decides whether the output is minified.",
  sourceMap: "It decides whether source maps are made.",
  publicPath: "It starts the URL of every output that another refers to.",
  plugins: "A plugin can change each module that it is applied to.",
  "cache.version": "Changing it drops every cached result.",
});

const EVENTS: Record<CacheEvent, string> = {
  empty: "There were no cached results to reuse.",
  disabled: "With the cache off, every build starts from nothing.",
  cleared: "The cache was dropped after the last build.",
  corrupt: "The cache could not be read, so its results were made again.",
  evicted: "These results had been dropped to keep the cache within its size.",
  format: "The cache was written in a format that this version does not read.",
  moved: "The tool's cache holds absolute paths, and the project now lies elsewhere.",
  unobserved: "Another build ran since the last record, so what changed before it is unknown.",
};

/** What a well-known key, option or event does, in one sentence. */
export function whyItMatters(subject: Subject): string | undefined {
  switch (subject.kind) {
    case "key":
      return ofKey(baseName(subject.file), subject.path);
    case "file":
      return /(^|\/)\.?browserslist(rc)?$/.test(subject.file) ? TARGET : undefined;
    case "option":
      return OPTIONS.get(subject.path.slice(0, 2).join(".")) ?? OPTIONS.get(subject.path[0] ?? "");
    case "env":
      if (subject.name === "BROWSERSLIST") return TARGET;
      return subject.name === "NODE_ENV" ? "Libraries choose their development or production code by it." : undefined;
    case "cache":
      return EVENTS[subject.name];
    default:
      return undefined;
  }
}

function ofKey(fileName: string, [first = "", second = ""]: readonly string[]): string | undefined {
  if (fileName === "package.json") return PACKAGE_KEYS.get(first);
  if (/^\.?browserslist(rc)?$/.test(fileName)) return TARGET;
  if (!/^[tj]sconfig.*\.json$/.test(fileName)) return undefined;
  if (first === "extends") return "It brings in the compiler options of another file.";
  return first === "compilerOptions" ? COMPILER_OPTIONS.get(second) : undefined;
}
