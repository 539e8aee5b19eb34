import { hide, redactValue } from "@culprit/engine/keys";
import { isJsonObject, type Json, type JsonObject, valueAt } from "@culprit/engine/model";
import type { Fact } from "../hashed/facts.ts";

/** The part of its resolved config that Vite hashes, with secrets hidden. */
export interface HashedConfig {
  root: string;
  options: JsonObject;
  facts: Fact[];
}

export function readConfig(text: string, secrets: string[]): HashedConfig {
  const { root, define, ...fields } = JSON.parse(text) as JsonObject & { root: string; define: string | null };
  const { resolve } = fields;
  if (isJsonObject(resolve) && Array.isArray(resolve.alias)) {
    const aliases = resolve.alias.map((alias) => [valueAt(alias, ["find"]), valueAt(alias, ["replacement"])]);
    resolve.alias = Object.fromEntries(aliases) as JsonObject;
  }
  const facts: Fact[] = [];
  const visit = (value: Json, path: string[]): Json => {
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item, [...path, key])]));
    const portable = JSON.parse(JSON.stringify(value).replaceAll(`"${root}/`, '"./')) as Json;
    // A define is often made from a `.env` file, whose values are not known here.
    const shown = path.includes("define") ? hide(value) : redactValue(portable, path, { secrets });
    if (path.join() === "plugins" && Array.isArray(value)) facts.push(...pluginFacts(value));
    else facts.push({ subject: { kind: "option", path }, print: hide(value), value: shown });
    return shown;
  };
  const options = visit(fields, []) as JsonObject;
  if (define !== null) facts.push({ subject: { kind: "env", name: "NODE_ENV" }, print: define, value: define });
  return { root, options, facts };
}

/** Vite's own plugins make the list too long to show whole. */
function pluginFacts(names: Json[]): Fact[] {
  return [...new Set(names)].map((name) => ({
    subject: { kind: "option", path: ["plugins", typeof name === "string" ? name : "unnamed"] },
    print: String(names.filter((other) => other === name).length),
    note: "Vite hashes the name of every plugin, whatever it does.",
  }));
}
