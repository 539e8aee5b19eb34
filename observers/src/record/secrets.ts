import fs from "node:fs";
import path from "node:path";
import { isIncidental } from "@culprit/engine/ambient";
import { formatOf, hide, isRevealed, redactValue, tryParseConfig } from "@culprit/engine/keys";
import { isJsonObject } from "@culprit/engine/model";

/** A name can come twice, where two `.env` files set it. */
export type Variable = [name: string, value: string];

/** Shorter values turn up in unrelated text. */
const SHORTEST = 6;
const COMMON_WORD = /^(true|false|production|development|test(ing)?|staging|master|default|browser|(en|dis)abled)$/i;

/** Those in a command's environment and the project's `.env` files. */
export function secretsOf(root: string, env: NodeJS.ProcessEnv): string[] {
  const files = fs.readdirSync(root).map((name) => path.join(root, name));
  const set = Object.entries(env).filter((entry): entry is Variable => entry[1] !== undefined);
  return secretsAmong([...set, ...setByFiles(files)], root);
}

/** Longest first, since one may hold another. */
export function secretsAmong(variables: Variable[], root: string): string[] {
  const values = variables.filter((each) => isSecret(each, root)).map(([, value]) => value);
  return [...new Set(values)].sort((a, b) => b.length - a.length);
}

/** What the `.env` files among these set. */
export function setByFiles(files: Iterable<string>): Variable[] {
  return [...new Set(files)].flatMap((file) => {
    try {
      const parsed = formatOf(file) === "dotenv" ? tryParseConfig(file, fs.readFileSync(file, "utf8")) : undefined;
      return Object.entries(isJsonObject(parsed) ? parsed : {}).filter(
        (entry): entry is Variable => typeof entry[1] === "string",
      );
    } catch {
      // What we cannot read, the build could not read either.
      return [];
    }
  });
}

/** Whether to hide a value wherever it turns up, though nobody was seen to read it. */
export function isSecret([name, value]: Variable, root: string): boolean {
  if (isRevealed(name, {}) || COMMON_WORD.test(value)) return false;
  const looksSecret = redactValue(value, [name]) !== value;
  const isTelling = looksSecret ? value.length >= 4 : value.length >= SHORTEST && !isIncidental(name);
  return isTelling && !fs.existsSync(path.resolve(root, value));
}

/** A tool's message with a fingerprint in the place of each secret. */
export function withoutSecrets(message: string, secrets: readonly string[]): string {
  let text = message;
  for (const secret of secrets) {
    const spellings = [secret, JSON.stringify(secret).slice(1, -1)];
    for (const spelling of spellings) text = text.replaceAll(spelling, () => hide(secret));
  }
  return text;
}
