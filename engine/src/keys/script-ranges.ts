// Finds the keys of the object that a script config exports. It goes by tokens, which serves TypeScript and half-typed code too.
import { tokenizer } from "acorn";
import type { KeyRange, Span } from "./ranges.ts";

interface Token extends Span {
  /** Punctuation as it is written; empty for all else. */
  mark: string;
  /** Of a name, a string or a number. */
  word?: string;
}

const OPENERS = new Set(["{", "[", "(", "${"]);
const CLOSERS = new Set(["}", "]", ")"]);

export function scriptKeys(text: string): KeyRange[] {
  const tokens = tokensOf(text);
  const root = exportedObject(tokens);
  return root === undefined ? [] : [...keysIn(tokens, root, [])];
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  try {
    for (const token of tokenizer(text, { ecmaVersion: "latest", sourceType: "module" })) {
      const { start, end, type } = token;
      const isWord = type.keyword !== undefined || ["name", "string", "num"].includes(type.label);
      const word = isWord ? String((token as { value?: unknown }).value) : undefined;
      tokens.push({ start, end, mark: isWord ? "" : type.label, word });
    }
  } catch (error) {
    // What came before the fault still counts.
    if (!(error instanceof SyntaxError)) throw error;
  }
  return tokens;
}

/** The index after a token, or after all that it opens. */
function after(tokens: Token[], index: number): number {
  let depth = 0;
  do {
    const mark = tokens[index++]?.mark ?? "";
    depth += OPENERS.has(mark) ? 1 : CLOSERS.has(mark) ? -1 : 0;
  } while (depth > 0 && index < tokens.length);
  return index;
}

function exportedObject(tokens: Token[]): number | undefined {
  const past = (...parts: string[]): number | undefined => {
    const start = tokens.findIndex((_token, index) =>
      parts.every((part, offset) => (tokens[index + offset]?.word ?? tokens[index + offset]?.mark) === part),
    );
    return start < 0 ? undefined : start + parts.length;
  };
  const exported = past("export", "default") ?? past("module", ".", "exports", "=");
  if (exported === undefined) return undefined;
  const declared = past("const", tokens[exported]?.word ?? "");
  if (declared === undefined || tokens[exported + 1]?.mark === "(") return objectAt(tokens, exported);
  let assignment = declared;
  while (assignment < tokens.length && tokens[assignment]?.mark !== "=") assignment = after(tokens, assignment);
  return objectAt(tokens, assignment + 1);
}

/** Looks through `defineConfig(…)`, parentheses and a function, to the object that they give. */
function objectAt(tokens: Token[], index: number): number | undefined {
  const token = tokens[index];
  const next = after(tokens, index);
  if (token?.mark === "{") return index;
  if (tokens[next]?.mark === "=>") {
    return tokens[next + 1]?.mark === "{" ? returnedObject(tokens, next + 1) : objectAt(tokens, next + 1);
  }
  if (token?.mark === "(")
    return tokens[next]?.mark === "{" ? returnedObject(tokens, next) : objectAt(tokens, index + 1);
  const leadsOn = token?.word === "async" || token?.word === "function" || tokens[next]?.mark === "(";
  return token?.word !== undefined && leadsOn ? objectAt(tokens, next) : undefined;
}

function returnedObject(tokens: Token[], body: number): number | undefined {
  const end = after(tokens, body);
  for (let index = body + 1; index < end; index = after(tokens, index)) {
    if (tokens[index]?.word === "return") return objectAt(tokens, index + 1);
  }
  return undefined;
}

function* keysIn(tokens: Token[], open: number, parent: string[]): Generator<KeyRange> {
  const isList = tokens[open]?.mark === "[";
  for (const [position, [from, to]] of membersOf(tokens, open).entries()) {
    const [first, last] = [tokens[from], tokens[to - 1]];
    // After a spread, the places in a list are not known.
    if (!first || !last || (isList && first.mark === "...")) return;
    const valueAt = isList ? from : from + 2;
    const valueStart = valueAt < to ? tokens[valueAt] : undefined;
    const value = valueStart && { start: valueStart.start, end: last.end };
    const hasKeys = valueStart?.mark === "{" || valueStart?.mark === "[";
    const path = [...parent, isList ? String(position) : (first.word ?? "")];
    if (isList && value && hasKeys) yield { path, key: value, value, element: true };
    else if (!isList && first.word !== undefined && (to === from + 1 || tokens[from + 1]?.mark === ":")) {
      yield { path, key: { start: first.start, end: first.end }, ...(value && { value }) };
    } else continue;
    if (hasKeys) yield* keysIn(tokens, valueAt, path);
  }
}

/** The stretches of tokens between the commas of an object or a list. */
function membersOf(tokens: Token[], open: number): [from: number, to: number][] {
  const members: [number, number][] = [];
  for (let from = open + 1, index = from; ; index = after(tokens, index)) {
    const mark = tokens[index]?.mark;
    const isEnd = mark === undefined || CLOSERS.has(mark);
    if (!isEnd && mark !== ",") continue;
    if (index > from) members.push([from, index]);
    if (isEnd) return members;
    from = index + 1;
  }
}
