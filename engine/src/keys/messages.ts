import fs from "node:fs";
import path from "node:path";
import { isIncidental } from "../inputs/ambient.ts";
import { type Diagnostic, isJsonObject, type Json } from "../model/index.ts";
import { decodeText } from "../system/files.ts";
import { masked, stars } from "../system/secret-text.ts";
import { formatOf, tryParseConfig } from "./formats.ts";
import { hide, isRevealed, secretsIn } from "./redact.ts";

/** A name can come twice, where two `.env` files set it. */
export type Variable = [name: string, value: string];

/** Shorter values turn up in unrelated text. */
const SHORTEST = 6;
const COMMON_WORD = /^(true|false|production|development|test(ing)?|staging|master|default|browser|(en|dis)abled)$/i;

export function secretsAmong(variables: Variable[], root: string): string[] {
  return [...new Set(variables.filter((each) => isSecret(each, root)).map(([, value]) => value))];
}

/** The values in a config that look like secrets, and are long enough to be known again in a message. */
export function secretsInConfig(config: Json | undefined, root: string): string[] {
  // A define holds its text in quotes.
  const values = secretsIn(config ?? null).map((value) => value.replace(/^(["'])(.*)\1$/s, "$2"));
  return secretsAmong(
    values.filter(({ length }) => length >= SHORTEST).map((value) => ["secret", value]),
    root,
  );
}

/** Undefined where it cannot be read or parsed. The build could not have used it either. */
export function peekAtConfig(file: string): Json | undefined {
  try {
    return tryParseConfig(file, decodeText(fs.readFileSync(file)));
  } catch {
    return undefined;
  }
}

/** What the `.env` files among these set. */
export function setByFiles(files: Iterable<string>): Variable[] {
  return [...new Set(files)].flatMap((file) => {
    const parsed = formatOf(file) === "dotenv" ? peekAtConfig(file) : undefined;
    return Object.entries(isJsonObject(parsed) ? parsed : {}).filter(
      (entry): entry is Variable => typeof entry[1] === "string",
    );
  });
}

/** Whether to hide a value wherever it turns up, though nobody was seen to read it. */
export function isSecret([name, value]: Variable, root: string): boolean {
  if (isRevealed(name, {}) || COMMON_WORD.test(value)) return false;
  const looksSecret = secretsIn(value, [name]).length > 0;
  const isTelling = looksSecret ? value.length >= 4 : value.length >= SHORTEST && !isIncidental(name);
  return isTelling && !fs.existsSync(path.resolve(root, value));
}

/** A message with a fingerprint for each of the secrets, and stars for whatever else looks like one. */
export function withoutSecrets(message: string, secrets: readonly string[]): string {
  let text = message;
  for (const [spelling, secret] of spellingsOf(secrets)) text = text.replaceAll(spelling, () => hide(secret));
  return text
    .split(/(\[hidden [0-9a-f]+\])/)
    .map((part, index) => (index % 2 === 0 ? masked(part) : part))
    .join("");
}

/** A frame gets stars, so that its caret stays under its place. */
export function redactDiagnostic(problem: Diagnostic, secrets: readonly string[]): Diagnostic {
  const rows = problem.frame?.split("\n").map((row) => spellingsOf(secrets).reduce(starredIn, row));
  return { ...problem, message: withoutSecrets(problem.message, secrets), ...(rows && { frame: rows.join("\n") }) };
}

/** A frame shows only a part of a long line, so a row may begin or end inside a secret. */
function starredIn(row: string, [spelling]: Spelling): string {
  const start = row.indexOf("| ") + 2;
  let code = row.slice(start).replaceAll(spelling, stars);
  for (let length = Math.min(spelling.length - 1, code.length); length >= SHORTEST; length--) {
    if (code.startsWith(spelling.slice(-length))) code = "*".repeat(length) + code.slice(length);
    if (code.endsWith(spelling.slice(0, length))) code = code.slice(0, -length) + "*".repeat(length);
  }
  return row.slice(0, start) + code;
}

type Spelling = [spelling: string, secret: string];

const spellings = new WeakMap<readonly string[], Spelling[]>();

/** As it is, in a string of code, and in a URL. Longest first, since one may hold another. */
function spellingsOf(secrets: readonly string[]): Spelling[] {
  const formsOf = (secret: string): string[] => [
    secret,
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(Buffer.from(secret).toString()),
  ];
  const known =
    spellings.get(secrets) ??
    secrets
      .flatMap((secret) => [...new Set(formsOf(secret))].map((form): Spelling => [form, secret]))
      .sort(([a], [b]) => b.length - a.length);
  spellings.set(secrets, known);
  return known;
}
