import { pbkdf2Sync } from "node:crypto";
import { hiddenValue, isHidden, isJsonObject, type Json, type KeyPath } from "../model/index.ts";
import { looksSecret, SECRET_NAME } from "../system/secret-text.ts";
import { formatOf } from "./formats.ts";

/** Their keys name packages and files, such as `jsonwebtoken`, and say nothing of the values. */
const NAMES_OF_CODE = /^(\w*[dD]ependencies|overrides|resolutions|alias|browser|exports|imports|paths|scripts|bin)$/;
/** Shorter values, such as `1` or `on`, turn up in unrelated text. */
const SHORTEST_TRACEABLE = 4;

const hidden = new Map<string, string>();

/**
 * The same on every machine, so that two records can be compared. The hash is slow, and too short to tell a right
 * guess at a strong secret from the many wrong ones that also match.
 */
export function hide(value: Json): string {
  if (typeof value === "string" && isHidden(value)) return value;
  const text = JSON.stringify(value);
  let known = hidden.get(text);
  if (known === undefined) {
    known = hiddenValue(pbkdf2Sync(text, "culprit", 4096, 5, "sha256").toString("hex"));
    hidden.set(text, known);
  }
  return known;
}

export interface Secrecy {
  /** Variables whose values may be recorded, beside NODE_ENV. */
  revealEnv?: readonly string[];
  /** Values of variables that options may have been made from. */
  secrets?: readonly string[];
}

export function isRevealed(name: string, { revealEnv = [] }: Secrecy): boolean {
  return name === "NODE_ENV" || revealEnv.includes(name);
}

export function redactVariable(name: string, value: string, secrecy: Secrecy): string {
  return isRevealed(name, secrecy) ? value : hide(value);
}

/** A config or option value, found at `path`, as a record may hold it. */
export function redactValue(value: Json, path: KeyPath, secrecy: Secrecy = {}): Json {
  return mapSecrets(value, path, secrecy, hide);
}

/** What `redactValue` would hide. It spares the slow hash. */
export function secretsIn(value: Json, path: KeyPath = []): string[] {
  const found: string[] = [];
  mapSecrets(value, path, {}, (secret) => found.push(String(secret)));
  return found;
}

function mapSecrets(value: Json, path: KeyPath, secrecy: Secrecy, map: (secret: string | number) => Json): Json {
  if (Array.isArray(value)) {
    // In a list of arguments, a flag names the value after it.
    const pathOf = (before: Json | undefined): KeyPath =>
      typeof before === "string" && /^--[\w-]+$/.test(before) ? [...path, before] : path;
    return value.map((item, index) => mapSecrets(item, pathOf(value[index - 1]), secrecy, map));
  }
  if (isJsonObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, mapSecrets(item, [...path, key], secrecy, map)]),
    );
  }
  if (value === null || typeof value === "boolean") return value;
  const text = String(value);
  const isSecret =
    (!path.some((key) => NAMES_OF_CODE.test(key)) && path.some((key) => SECRET_NAME.test(key))) ||
    looksSecret(text) ||
    secrecy.secrets?.some((secret) => holdsSecret(text, secret));
  return isSecret ? map(value) : value;
}

export function holdsSecret(text: string, secret: string): boolean {
  const quoted = JSON.stringify(secret);
  if (secret.length < SHORTEST_TRACEABLE) return secret !== "" && (text === secret || text === quoted);
  return text.includes(secret) || text.includes(quoted.slice(1, -1));
}

/** The same for a value of a config file. Everything in a `.env` file is a variable. */
export function redactConfig(file: string, value: Json, path: KeyPath = [], secrecy: Secrecy = {}): Json {
  if (formatOf(file) !== "dotenv") return redactValue(value, path, { revealEnv: secrecy.revealEnv });
  if (!isJsonObject(value)) return isRevealed(path[0] ?? "", secrecy) ? value : hide(value);
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, redactConfig(file, item, [name], secrecy)]),
  );
}
