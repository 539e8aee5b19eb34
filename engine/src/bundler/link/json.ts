import type { Context } from "../../graph/context.ts";
import { isJsonObject, type Json } from "../../model/index.ts";
import { append } from "../../model/lists.ts";
import type { Import } from "../transform/compiled.ts";
import type { App, Unit } from "../crawl.ts";
import { namesTaken } from "../transform/imports.ts";
import { compiledOf } from "./units.ts";

export type JsonImporters = Map<string, [Unit, Import | undefined][]>;

/** By the key of each JSON file that is compiled whole: who imports it, and how. */
export function jsonImportersIn(app: Pick<App, "units">): JsonImporters {
  const importers: JsonImporters = new Map();
  for (const unit of app.units.values()) {
    for (const { target = "", import: each } of unit.dependencies)
      if (compiledOf(app.units.get(target))?.loader === "json") append(importers, target, [unit, each]);
  }
  return importers;
}

/** A JSON file as the link gets it: only the imported keys, sorted, or the others would land in the source map. */
export function linkedJson(context: Context, unit: Unit, importers: JsonImporters): string {
  const text = (blob: string): string => context.blob(blob).toString();
  const whole = compiledOf(unit)?.code;
  if (whole === undefined)
    return objectOf([...unit.jsonKeys].map(([name, { node }]) => [name, node.value?.code && text(node.value.code)]));

  // Where an import does not spell ".json", the importer's transform could not know that its names matter.
  const names = new Set<string>();
  for (const [importer, each] of importers.get(unit.key) ?? []) {
    const code = compiledOf(importer)?.code;
    const isUnspelled = each?.kind === "import" && !each.specifier.endsWith(".json");
    const taken = isUnspelled && code ? namesTaken(text(code), each.specifier) : each?.names;
    if (!taken) return text(whole);
    for (const name of taken) names.add(name);
  }
  const value = JSON.parse(text(whole)) as Json;
  if (names.size === 0 || !isJsonObject(value)) return text(whole);
  return objectOf(
    [...names].map((name) => [name, Object.hasOwn(value, name) ? JSON.stringify(value[name]) : undefined]),
  );
}

function objectOf(members: [name: string, json: string | undefined][]): string {
  const sorted = members.filter(([, json]) => json).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${sorted.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join()}}`;
}
