import { posix } from "node:path";
import { isRelative, splitSpecifier } from "../../bundler/resolve/locate.ts";
import { isJsonObject, type Json } from "../../model/json.ts";
import type { PluginBuild } from "../types.ts";
import { packageFolder } from "./packages.ts";

/** What sets a stylesheet language's imports apart. */
export interface Dialect {
  /** The key in package.json, and the condition in `exports`, by which a package offers its source. */
  field: "sass" | "less";
  /** The files that a path may mean. The first group with a file in it wins. */
  spellings(path: string): string[][];
}

/** The file that a project path means. Each look-up is a read, so a file that appears later is noticed. */
export function findStylesheet(build: PluginBuild, dialect: Dialect, path: string): string | undefined {
  for (const group of dialect.spellings(path)) {
    const found = group.filter((file) => build.exists(file));
    if (found.length > 1) throw new Error(`This import could mean ${found.join(" or ")}. Rename one of them.`);
    if (found[0] !== undefined) return found[0];
  }
  return undefined;
}

/** The file that an import names in a package, or through an alias. */
export function findBareStylesheet(
  build: PluginBuild,
  dialect: Dialect,
  written: string,
  from: string,
): string | undefined {
  const specifier = written.replace(/^pkg:|^~(?!\/)/, "");
  if (isRelative(specifier)) return undefined;
  const { name, subpath } = splitSpecifier(specifier);
  const folder = /^[@\w]/.test(name) ? packageFolder(build, name, from) : undefined;
  for (const inside of folder === undefined ? [] : pathsInPackage(build, dialect, folder, subpath)) {
    const found = findStylesheet(build, dialect, posix.join(folder ?? "", inside));
    if (found) return found;
  }
  for (const spelling of dialect.spellings(specifier).flat()) {
    const found = build.resolve(spelling, { from, as: "style" });
    if (found) return found;
  }
  return undefined;
}

function pathsInPackage(build: PluginBuild, { field }: Dialect, folder: string, subpath: string): string[] {
  const key = (...path: string[]): Json | undefined => build.key(posix.join(folder, "package.json"), path);
  const conditions = [field, "style", "default"];
  const target = (value: Json | undefined): Json | undefined =>
    isJsonObject(value) ? conditions.map((name) => target(value[name])).find(Boolean) : value;
  const named = [target(key("exports", subpath))];
  if (subpath === ".") named.push(target(key("exports")), key(field), key("style"));
  const stylesheets = named.filter((path) => typeof path === "string").filter((path) => /\.(s[ac]|le|c)ss$/.test(path));
  return [...stylesheets, subpath === "." ? "index" : subpath];
}
