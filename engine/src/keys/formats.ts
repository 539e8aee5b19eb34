import { posix } from "node:path";
import type { ParseError } from "jsonc-parser";
import type { CST, Document, DocumentOptions, ParseOptions, SchemaOptions } from "yaml";
import { isDotenv } from "../model/file-names.ts";
import type { Json } from "../model/index.ts";
import { BuildError, diagnosticAt, diagnosticAtOffset } from "../system/diagnostics.ts";
import { refuseNul } from "../system/encoding.ts";
import { lazily } from "../system/lazy.ts";
import { LIMITS } from "../system/limits.ts";
import { nestsTooDeeply, tooDeep } from "../system/nesting.ts";

export const jsonc = lazily<typeof import("jsonc-parser")>("jsonc-parser");
export const yaml = lazily<typeof import("yaml")>("yaml");
const toml = lazily<typeof import("smol-toml")>("smol-toml");
const dotenv = lazily<typeof import("dotenv")>("dotenv");

export type ConfigFormat = "json" | "yaml" | "toml" | "dotenv" | "browserslist";

/** The format of a config file, by its name. Undefined for a file that has no keys. */
export function formatOf(file: string): ConfigFormat | undefined {
  const name = posix.basename(file);
  if (/\.(jsonc?|webmanifest)$|^\.(babel|postcss|swc)rc$/.test(name)) return "json";
  if (/\.ya?ml$/.test(name)) return "yaml";
  if (name.endsWith(".toml")) return "toml";
  if (isDotenv(name)) return "dotenv";
  return name === ".browserslistrc" || name === "browserslist" ? "browserslist" : undefined;
}

/** Throws a BuildError that names the place. A file of no known format is taken for JSON. */
export function parseConfig(file: string, written: string): Json {
  // Text from an observed tool or an editor has not been through `decodeText`.
  const text = written.replace(/^\uFEFF/, "");
  refuseNul(file, text);
  try {
    const value = parseByFormat(file, text);
    if (!nestsTooDeeply(value)) return value;
  } catch (error) {
    // A parser has run out of stack, or stopped short of that.
    if (!(error instanceof RangeError)) throw error;
  }
  throw tooDeep(file);
}

function parseByFormat(file: string, text: string): Json {
  switch (formatOf(file) ?? "json") {
    case "json":
      return parseJson(file, text);
    case "yaml":
      return parseYaml(file, text);
    case "toml":
      return parseToml(file, text);
    case "dotenv":
      return { ...dotenv().parse(text) };
    case "browserslist":
      return parseBrowserslist(text);
  }
}

/** Undefined for text that does not parse, such as a half-typed edit. */
export function tryParseConfig(file: string, text: string): Json | undefined {
  // Other tools take what they can from a damaged `.env`, and those values must still be known as secrets.
  if (formatOf(file) === "dotenv") return parseByFormat(file, text);
  try {
    return parseConfig(file, text);
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

const JSON_FAULTS: Record<string, string> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma before this",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "expected the file to end here",
  InvalidCommentToken: "this file may not have comments",
  InvalidEscapeCharacter: "a backslash in this text must be doubled",
  UnexpectedEndOfString: "this text lacks its closing quote",
};

/** Faults that are hard to see, or that the parser has no name for. */
const STRAY_MARKS: [mark: RegExp, fault: string][] = [
  [/^['“”„‘’]/, 'write straight double quotes (") here'],
  [/^[\u00A0\u2000-\u200D\u202F\u3000\uFEFF]/, "an invisible character stands here. Type a plain space in its place"],
  [/^-?(NaN|Inf|undef)/, "it has no NaN, Infinity or undefined. Write null"],
  [/^(<{7}|={7}|>{7})/, "this is the mark of a merge conflict. Resolve it"],
];

function parseJson(file: string, text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    // npm and Node take package.json as strict JSON, so a build must not pass on one that they refuse.
    const strict = posix.basename(file) === "package.json";
    const errors: ParseError[] = [];
    const settings = { disallowComments: strict, allowTrailingComma: !strict, allowEmptyContent: !strict };
    const tree = jsonc().parseTree(text, errors, settings);
    const [first] = errors;
    if (!first) return tree ? plain(jsonc().getNodeValue(tree)) : {};
    const { fault, offset } = faultOf(first, text);
    throw new BuildError(diagnosticAtOffset(`Not valid JSON: ${fault}.`, file, text, offset));
  }
}

function faultOf({ error, offset }: ParseError, text: string): { fault: string; offset: number } {
  const before = text.slice(0, offset).trimEnd();
  if (before.endsWith(",") && /[}\]]/.test(text.charAt(offset)))
    return { fault: "this file may not have a comma after the last item", offset: before.length - 1 };
  const [, likely] = STRAY_MARKS.find(([mark]) => mark.test(text.slice(offset, offset + 7))) ?? [];
  return { fault: likely ?? JSON_FAULTS[jsonc().printParseErrorCode(error)] ?? "this cannot stand here", offset };
}

/** Stops at the limit of nesting. Left to run out of stack, the library can take the whole process down with it. */
export function yamlDocuments(
  text: string,
  options: DocumentOptions & ParseOptions & SchemaOptions,
): Document.Parsed[] {
  const { Composer, Lexer, Parser } = yaml();
  const parser = new Parser();
  function* tokens(): Generator<CST.Token> {
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document, and the value at hand.
      if (parser.stack.length > LIMITS.nesting + 2) throw new RangeError("It nests too deeply.");
    }
    yield* parser.end();
  }
  return [...new Composer(options).compose(tokens(), true, text.length)];
}

function parseYaml(file: string, text: string): Json {
  const [document, second] = yamlDocuments(text, { merge: true, logLevel: "error" });
  if (second)
    throw new BuildError(diagnosticAtOffset("Only one YAML document can be read.", file, text, second.range[0]));
  const [first] = document?.errors ?? [];
  if (first) throw new BuildError(diagnosticAtOffset(`Not valid YAML: ${first.message}.`, file, text, first.pos[0]));
  try {
    return plain(document?.toJS());
  } catch (error) {
    if (error instanceof RangeError) throw error;
    throw new BuildError({ message: `Not valid YAML: ${String(error)}`, file });
  }
}

function parseToml(file: string, text: string): Json {
  try {
    return plain(toml().parse(text));
  } catch (error) {
    const { TomlError } = toml();
    if (!(error instanceof TomlError)) throw error;
    throw new BuildError(diagnosticAt(`${error.message.split("\n")[0]}.`, file, text, error.line, error.column));
  }
}

/** Queries by environment. Those before the first `[heading]` are the `defaults`, as browserslist calls them. */
function parseBrowserslist(text: string): Json {
  const sections = new Map<string, string[]>([["defaults", []]]);
  let current = ["defaults"];
  for (const entry of text.replace(/#[^\r\n]*/g, "").split(/[\r\n,]/)) {
    const query = entry.trim();
    const heading = /^\[(.+)\]$/.exec(query)?.[1];
    if (heading !== undefined) current = heading.trim().split(/\s+/);
    // A section with no queries is there all the same, and keeps the defaults from applying.
    for (const name of current) {
      const queries = sections.get(name) ?? [];
      if (query && heading === undefined) queries.push(query);
      sections.set(name, queries);
    }
  }
  return Object.fromEntries(sections);
}

/** As the cache and a record will hold it: `-0` as 0, and an infinity as null. */
export function plain(value: unknown): Json {
  return JSON.parse(JSON.stringify(value ?? null)) as Json;
}
