import { isIncidental } from "@culprit/engine/ambient";
import {
  hide,
  holdsSecret,
  isRevealed,
  isSecret,
  redactValue,
  secretsAmong,
  secretsInConfig,
  setByFiles,
  type Variable,
  withoutSecrets,
} from "@culprit/engine/keys";
import { isJsonObject, type Json, type KeyPath } from "@culprit/engine/model";
import type { BundlerNotes } from "./notes.ts";

export interface Variables {
  /** Those that the config reads in every build, before any module. Null for one that is not set. */
  ofConfig: Map<string, string | null>;
  /** The environment, and what `.env` files that were read set beside it. */
  all: Map<string, string>;
  /** An option as it may be kept. A package can copy the whole environment, so no read need have been seen. */
  hidden: (value: Json, path: KeyPath) => Json;
  /** Hides what a `.env` file in any folder set, and the options that look like secrets. */
  inMessage: (message: string) => string;
  /** For each value hidden so far, the variables that it holds. */
  madeFrom: Record<string, string[]>;
}

export function variablesIn({ traced, options, environment = {} }: BundlerNotes, root: string): Variables {
  const ofConfig: Variables["ofConfig"] = new Map();
  const ofPackages: Variable[] = [];
  for (const read of traced) {
    if (read.kind !== "env") continue;
    const isOwn = !read.reader.includes("node_modules") || read.reader.endsWith("EnvironmentPlugin.js");
    if (read.modules.length === 0 && isOwn) ofConfig.set(read.name, read.value);
    else if (read.value && !isIncidental(read.name)) ofPackages.push([read.name, read.value]);
  }
  const ofFiles = setByFiles(traced.flatMap((read) => (read.kind === "file" ? read.path : [])));
  const others = [...ofFiles, ...ofPackages, ...Object.entries(environment)];
  const all = new Map(others);
  const secrets = [
    ...[...ofConfig].filter((entry): entry is Variable => !!entry[1] && !isRevealed(entry[0], {})),
    ...others.filter((variable) => isSecret(variable, root)),
  ];
  const sourcesOf = (text: string, path: KeyPath): string[] => {
    const sources = secrets.filter(([, secret]) => holdsSecret(text, secret)).map(([name]) => name);
    // However short the value, a key that names the variable tells where it came from.
    const key = path.at(-1) ?? "";
    const defined = path[0] === "define" ? /\benv\.(\w+)$/.exec(path[1] ?? "")?.[1] : undefined;
    const named = defined ?? (holdsSecret(text, all.get(key) ?? "") ? key : undefined);
    return named === undefined || isRevealed(named, {}) ? sources : [...sources, named];
  };
  const madeFrom: Variables["madeFrom"] = {};
  const hidden: Variables["hidden"] = (value, path) => {
    if (Array.isArray(value)) return value.map((item) => hidden(item, path));
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, hidden(item, [...path, key])]));
    if (value === null || typeof value === "boolean") return value;
    const portable = typeof value === "string" ? value.replaceAll(root, ".") : value;
    const sources = sourcesOf(String(portable), path);
    if (sources.length === 0) return redactValue(portable, path);
    const print = hide(portable);
    madeFrom[print] = [...new Set([...(madeFrom[print] ?? []), ...sources])];
    return print;
  };
  let telling: string[] | undefined;
  const inMessage = (message: string): string =>
    withoutSecrets(message, (telling ??= [...secretsAmong(others, root), ...secretsInConfig(options, root)]));
  return { ofConfig, all, hidden, madeFrom, inMessage };
}
