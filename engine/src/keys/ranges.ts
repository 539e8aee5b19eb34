import type { Node as JsonNode } from "jsonc-parser";
import { type AST as Toml, ParseError as TomlError, parseTOML } from "toml-eslint-parser";
import { type KeyPath, startsWithPath } from "../model/index.ts";
import { formatOf, jsonc, yaml, yamlDocuments } from "./formats.ts";
import { scriptKeys } from "./script-ranges.ts";

/** Offsets into the text, in UTF-16 units, as editors count them. `end` is the first one outside. */
export interface Span {
  start: number;
  end: number;
}

/** Where a key is written. An element of a list has no name, so its `key` is the same span as its `value`. */
export interface KeyRange {
  path: string[];
  key: Span;
  /** Missing while it is not typed yet, and for a name in the middle of a dotted TOML key. */
  value?: Span;
  element?: true;
}

export const isScriptConfig = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

/** Every key of a config text, outer before inner, with the paths that `parseConfig` gives. Never throws on bad text. */
export function listKeys(file: string, text: string): KeyRange[] {
  try {
    return keysByFormat(file, text);
  } catch (error) {
    // It nests so deeply that a parser has given up. A build says so.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

function keysByFormat(file: string, text: string): KeyRange[] {
  // A space keeps the offsets. YAML would take it for indentation, and knows the mark itself.
  const unmarked = text.replace(/^\uFEFF/, " ");
  if (isScriptConfig(file)) return scriptKeys(unmarked);
  switch (formatOf(file) ?? "json") {
    case "json":
      return [...jsonKeys(jsonc().parseTree(unmarked, [], { allowTrailingComma: true }), [], text.length)];
    case "yaml":
      return [...yamlKeys(yamlDocuments(text, { uniqueKeys: false })[0]?.contents, [])];
    case "toml":
      return tomlKeys(unmarked);
    case "dotenv":
      return dotenvKeys(unmarked);
    case "browserslist":
      return browserslistKeys(unmarked);
  }
}

/** The innermost key whose name, or whose value with no keys of its own, is at the offset. */
export function keyAt(keys: readonly KeyRange[], offset: number): KeyRange | undefined {
  const holds = (span?: Span): boolean => span !== undefined && span.start <= offset && offset < span.end;
  const found = keys.findLast(({ key, value }) => holds(key) || holds(value));
  if (!found || (!found.element && holds(found.key))) return found;
  const hasKeys = keys.some(({ path }) => path.length > found.path.length && startsWithPath(path, found.path));
  return hasKeys ? undefined : found;
}

/** Where a key is written twice, the last one counts. */
export function rangeOfKey(keys: readonly KeyRange[], path: KeyPath): KeyRange | undefined {
  return keys.findLast((key) => key.path.length === path.length && startsWithPath(key.path, path));
}

/** The later key that takes the place of this one, or of one around it. Undefined for a key that counts. */
export function overriderOf(file: string, keys: readonly KeyRange[], key: KeyRange): KeyRange | undefined {
  // In these a name may come again, to add to what it holds.
  if (formatOf(file) === "toml" || formatOf(file) === "browserslist") return undefined;
  return keys.findLast((other) => other.key.start > key.key.start && startsWithPath(key.path, other.path));
}

/** The key itself, or for one that is not there, the closest key around its place. */
export function nearestKey(keys: readonly KeyRange[], path: KeyPath): KeyRange | undefined {
  return path.length === 0 ? undefined : (rangeOfKey(keys, path) ?? nearestKey(keys, path.slice(0, -1)));
}

function spanOf([start, end]: readonly [number, number, ...unknown[]]): Span {
  return { start, end };
}

function elementRange(path: string[], span: Span): KeyRange {
  return { path, key: span, value: span, element: true };
}

function* jsonKeys(node: JsonNode | undefined, parent: KeyPath, textEnd: number): Generator<KeyRange> {
  // The parser ends a comment that is never closed past the end of the text.
  const span = ({ offset, length }: JsonNode): Span => ({ start: offset, end: Math.min(offset + length, textEnd) });
  const children = node?.children ?? [];
  if (node?.type === "object") {
    for (const [key, value] of children.map((property) => property.children ?? [])) {
      if (!key) continue;
      const path = [...parent, String(key.value)];
      yield { path, key: span(key), ...(value && { value: span(value) }) };
      yield* jsonKeys(value, path, textEnd);
    }
  } else if (children.some((child) => child.children)) {
    // A list of plain values is one value, so only a list that holds more has keys.
    for (const [index, child] of children.entries()) {
      const path = [...parent, String(index)];
      yield elementRange(path, span(child));
      yield* jsonKeys(child, path, textEnd);
    }
  }
}

function* yamlKeys(node: unknown, parent: KeyPath): Generator<KeyRange> {
  const { isCollection, isMap, isNode, isScalar, isSeq } = yaml();
  if (isMap(node)) {
    for (const { key, value } of node.items) {
      // `<<` merges another map in, and is no key of the result.
      if (!isScalar(key) || !key.range || (key.value === "<<" && key.type === "PLAIN")) continue;
      const path = [...parent, key.value === null ? "" : key.toString()];
      yield { path, key: spanOf(key.range), ...(isNode(value) && value.range && { value: spanOf(value.range) }) };
      yield* yamlKeys(value, path);
    }
  } else if (isSeq(node) && node.items.some(isCollection)) {
    for (const [index, item] of node.items.entries()) {
      if (!isNode(item) || !item.range) continue;
      const path = [...parent, String(index)];
      yield elementRange(path, spanOf(item.range));
      yield* yamlKeys(item, path);
    }
  }
}

function tomlKeys(text: string): KeyRange[] {
  try {
    return parseTOML(text, { tomlVersion: "1.1" }).body[0].body.flatMap((entry) =>
      entry.type === "TOMLTable" ? tomlTableKeys(entry) : tomlPairKeys(entry, []),
    );
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The lines above the fault still say where their keys are.
    const lineStart = text.lastIndexOf("\n", Math.min(error.index, text.length - 1) - 1);
    return lineStart > 0 ? tomlKeys(text.slice(0, lineStart).trimEnd()) : [];
  }
}

function tomlTableKeys(table: Toml.TOMLTable): KeyRange[] {
  const path = table.resolvedKey.map(String);
  // `[[a.b]]` resolves to a path with list indexes between its names.
  const depths = table.resolvedKey.flatMap((part, index) => (typeof part === "string" ? [index + 1] : []));
  const names = table.key.keys.map((name, index) => ({ path: path.slice(0, depths[index]), key: spanOf(name.range) }));
  return [
    ...(table.kind === "array" ? [elementRange(path, spanOf(table.range))] : []),
    ...names,
    ...table.body.flatMap((pair) => tomlPairKeys(pair, path)),
  ];
}

function tomlPairKeys({ key, value }: Toml.TOMLKeyValue, parent: KeyPath): KeyRange[] {
  const path = [...parent, ...key.keys.map((name) => (name.type === "TOMLBare" ? name.name : name.value))];
  const names = key.keys.map((name, index) => ({
    path: path.slice(0, parent.length + index + 1),
    key: spanOf(name.range),
    ...(index === key.keys.length - 1 && { value: spanOf(value.range) }),
  }));
  return [...names, ...tomlValueKeys(value, path)];
}

function tomlValueKeys(value: Toml.TOMLContentNode, parent: KeyPath): KeyRange[] {
  if (value.type === "TOMLInlineTable") return value.body.flatMap((pair) => tomlPairKeys(pair, parent));
  if (value.type !== "TOMLArray" || value.elements.every(({ type }) => type === "TOMLValue")) return [];
  return value.elements.flatMap((element, index) => {
    const path = [...parent, String(index)];
    return [elementRange(path, spanOf(element.range)), ...tomlValueKeys(element, path)];
  });
}

/** The lines that dotenv accepts. It tells no positions itself; a property test holds the two together. */
const VARIABLE =
  /^\s*(?:export\s+)?([\w.-]+)(?:\s*=|:(?:\r\n|\s))(\s*'(?:\\'|[^'])*'|\s*"(?:\\"|[^"])*"|\s*`(?:\\`|[^`])*`|[^#\r\n]+)?\s*(?:#.*)?$/dgm;

function dotenvKeys(text: string): KeyRange[] {
  return [...text.matchAll(VARIABLE)].flatMap(({ 1: name, 2: value, indices }) => {
    const [, nameRange, valueRange] = indices ?? [];
    if (name === undefined || !nameRange) return [];
    const written = value?.trim() && valueRange && trimmedSpan(value, valueRange[0]);
    return [{ path: [name], key: spanOf(nameRange), ...(written && { value: written }) }];
  });
}

/** A section's key is its name in the heading. The `defaults` have no heading, so their first query stands for one. */
function browserslistKeys(text: string): KeyRange[] {
  const keys: KeyRange[] = [];
  let section: KeyRange[] = [];
  const uncommented = text.replace(/#[^\r\n]*/g, (comment) => " ".repeat(comment.length));
  for (const { 0: entry, index } of uncommented.matchAll(/[^\s,][^\r\n,]*/g)) {
    const span = trimmedSpan(entry, index);
    if (/^\[.+\]$/.test(entry.trim())) {
      section = [...entry.trim().slice(1, -1).matchAll(/\S+/g)].map((name) => ({
        path: [name[0]],
        key: trimmedSpan(name[0], index + 1 + name.index),
      }));
      keys.push(...section);
      continue;
    }
    if (keys.length === 0) keys.push(...(section = [{ path: ["defaults"], key: span }]));
    for (const key of section) key.value = { start: key.value?.start ?? span.start, end: span.end };
  }
  return keys;
}

function trimmedSpan(part: string, offset: number): Span {
  return { start: offset + part.length - part.trimStart().length, end: offset + part.trimEnd().length };
}
