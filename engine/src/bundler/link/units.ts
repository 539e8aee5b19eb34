import type { App, Dependency, Unit } from "../crawl.ts";
import type { Compiled } from "../transform/compiled.ts";

/** Undefined for a JSON file of which only named keys are compiled. */
export function compiledOf(unit: Unit | undefined): Compiled | undefined {
  return unit?.transform?.node.value;
}

export function isAssetUnit(unit: Unit): boolean {
  return compiledOf(unit)?.loader === "asset";
}

export function isStylesheet(compiled: Compiled | undefined): boolean {
  return compiled?.loader.endsWith("css") === true;
}

export function isStyleUnit(unit: Unit | undefined): boolean {
  return isStylesheet(compiledOf(unit));
}

/** The units that these dependencies lead to. An external leads to none. */
export function unitsBehind(app: App, dependencies: Dependency[]): Unit[] {
  return dependencies.flatMap(({ target }) => app.units.get(target ?? "") ?? []);
}
