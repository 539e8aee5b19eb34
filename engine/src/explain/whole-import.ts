import type { Pass } from "../build/pass.ts";
import type { Unit } from "../bundler/crawl.ts";
import type { World } from "../inputs/world.ts";
import { FIX_TITLES, importsWhole } from "../model/fix-wording.ts";
import { type Cause, type FixEdit, valueAt } from "../model/index.ts";
import { wayBack } from "../model/way-back.ts";
import { isInstalled } from "../system/paths.ts";
import { occursOnce, placeAt, type Remedy, textNow } from "./remedy.ts";

const DEFAULT_IMPORT = /^import\s+([A-Za-z_]\w*)\s+from\s*((["'])([^"'\n]+\.json)\3)(;?)(.*)$/gm;
/** Keys of a manifest that can be no variable's name. */
const RESERVED = /^(private|public|default|package|static|import|export|extends|interface|class|function|new|in)$/;

interface WholeImport {
  unit: Unit;
  text: string;
  statement: RegExpExecArray;
  names: string[];
}

/** Blames a default import of package.json, where no importer uses the key that changed. */
export function importAdvice(cause: Cause, { app }: Pass, world: World): Remedy | undefined {
  if (cause.kind !== "key" || !app || !cause.modules.includes(cause.file)) return undefined;
  const imports = [...app.units.values()].flatMap((unit) =>
    unit.dependencies
      .filter(({ target, import: each }) => target === cause.file && !each?.names)
      .map(({ import: each }) => usesOf(unit, each?.specifier, cause.file, world)),
  );
  const [first] = imports;
  if (!first || imports.some((each) => !each || each.names.includes(cause.path[0] ?? ""))) return undefined;

  const { unit, text, statement, names } = first;
  const importsOf = (key: string): string[] =>
    app.units.get(key)?.dependencies.flatMap(({ target }) => target ?? []) ?? [];
  // In a cycle, the module's functions can run before its constants exist.
  const isInCycle = wayBack([unit.key], importsOf, (key) => importsOf(key).includes(unit.key)) !== undefined;
  const edit = isInCycle ? undefined : namedImport(first);
  return {
    fix: importsWhole(unit.file, cause.file, names),
    at: placeAt(unit.file, text, statement.index),
    ...(edit && { edit }),
  };
}

/** Goes by the text, and gives up on any mention that is not a plain read of a key, be it in a comment. */
function usesOf(unit: Unit, specifier: string | undefined, file: string, world: World): WholeImport | undefined {
  if (specifier === undefined || isInstalled(unit.file)) return undefined;
  const text = textNow(unit.file, world);
  const statement = [...text.matchAll(DEFAULT_IMPORT)].find((match) => match[4] === specifier);
  if (!statement || !occursOnce(text, specifier)) return undefined;
  const mention = new RegExp(`(?<![\\w$])${statement[1]}(?![\\w$])(?:\\??\\.([\\w$]+)(\\s*=(?!=))?)?`, "g");
  const rest =
    text.slice(0, statement.index) + (statement[6] ?? "") + text.slice(statement.index + statement[0].length);
  const names = new Set<string>();
  for (const [, name, assigned] of rest.matchAll(mention)) {
    if (name === undefined || assigned || valueAt(world.validConfig(file), [name]) === undefined) return undefined;
    names.add(name);
  }
  return names.size > 0 ? { unit, text, statement, names: [...names] } : undefined;
}

/** Keeps the old name for an object of the keys in use, so that no other line has to change. */
function namedImport({ unit, text, statement, names }: WholeImport): FixEdit | undefined {
  const [line, local = "", source, , , semicolon, trailing = ""] = statement;
  const isUsedAbove = new RegExp(`\\b${local}\\b`).test(text.slice(0, statement.index));
  const isTaken = (name: string): boolean =>
    RESERVED.test(name) || new RegExp(`(?<![\\w$]|[^.]\\.)${name.replaceAll("$", "\\$")}(?![\\w$])`).test(text);
  const aliasOf = (name: string): string => (isTaken(name) ? `${local}_${name}` : name);
  if (isUsedAbove || trailing.trim() !== "" || names.map(aliasOf).some(isTaken)) return undefined;
  const list = (joint: string): string =>
    names.map((name) => (aliasOf(name) === name ? name : `${name}${joint}${aliasOf(name)}`)).join(", ");
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return {
    kind: "replace",
    title: FIX_TITLES.importByName(names),
    file: unit.file,
    find: line,
    replacement: `import { ${list(" as ")} } from ${source}${semicolon}${newline}const ${local} = { ${list(": ")} }${semicolon}`,
  };
}
