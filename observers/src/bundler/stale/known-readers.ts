// What some readers look at, where no trace can see it: they parse natively, or remember what another has read.
import path from "node:path";
import { isJsonObject, type Json, valueAt } from "@culprit/engine/model";
import { isInstalled, toSystemPath } from "@culprit/engine/system";
import type { ModuleNotes } from "../notes.ts";
import type { Input, Inputs } from "./inputs.ts";

/** From esbuild's manual, less `baseUrl` and `paths`, which only bundling uses. */
const ESBUILD_KEYS = {
  always: ["alwaysStrict", "strict"],
  typescript: [
    "experimentalDecorators",
    "importsNotUsedAsValues",
    "preserveValueImports",
    "target",
    "useDefineForClassFields",
    "verbatimModuleSyntax",
  ],
  jsx: ["jsx", "jsxFactory", "jsxFragmentFactory", "jsxImportSource"],
};

/** The one key of package.json that a loader's search for its config looks at. */
export const MANIFEST_KEYS: Record<string, string | undefined> = {
  "babel-loader": "babel",
  "postcss-loader": "postcss",
};

/** What they read decides what they report, not what is compiled. ts-loader declares its tsconfig.json itself. */
export const CHECKERS =
  /^(typescript|ts-loader|vue-tsc|fork-ts-checker-webpack-plugin|ts-checker-rspack-plugin|(@?eslint|stylelint).*)$/;

/** Options that say how a loader keeps its own cache. */
export const HOUSEKEEPING = /^(cacheDirectory|cacheCompression|cacheIdentifier)$/;

export function esbuildInputs(inputs: Inputs, module: ModuleNotes, options: Json | undefined): Input[] {
  const isTypeScript = /\.([cm]?ts|tsx)$/.test(module.file);
  const isDependency = isInstalled(inputs.pathOf(module.file));
  if (valueAt(options, ["tsconfigRaw"]) !== undefined || (isDependency && !isTypeScript)) return [];
  const named = valueAt(options, ["tsconfig"]);
  const file =
    typeof named === "string"
      ? inputs.pathOf(named)
      : (inputs.findUp(path.dirname(module.file), ["tsconfig.json"]) ?? "tsconfig.json");
  const hasJsx = [path.extname(module.file).slice(1), valueAt(options, ["loader"])].some(
    (kind) => kind === "jsx" || kind === "tsx",
  );
  const keys = [
    ...ESBUILD_KEYS.always,
    ...(isTypeScript ? ESBUILD_KEYS.typescript : []),
    ...(hasJsx ? ESBUILD_KEYS.jsx : []),
  ];
  return [...tsconfigInputs(inputs, file, new Set(keys), new Set())];
}

/** A key is looked for in the files that a config extends, until one sets it. */
function* tsconfigInputs(inputs: Inputs, file: string, unset: Set<string>, seen: Set<string>): Generator<Input> {
  if (seen.has(file) || isInstalled(file)) return;
  seen.add(file);
  const config = inputs.parsed(file);
  yield { kind: "key", file, path: ["extends"] };
  for (const key of unset) {
    yield { kind: "key", file, path: ["compilerOptions", key] };
    if (valueAt(config, ["compilerOptions", key]) !== undefined) unset.delete(key);
  }
  for (const base of [valueAt(config, ["extends"])].flat().toReversed()) {
    if (typeof base !== "string" || !base.startsWith(".")) continue;
    const named = inputs.pathOf(path.resolve(toSystemPath(inputs.root, file), "..", base));
    yield* tsconfigInputs(inputs, inputs.bytes(named) ? named : `${named}.json`, unset, seen);
  }
}

/** Babel looks the browsers up in any case, but only preset-env acts on them, and only if it is given no targets. */
export function babelUsesBrowsers(inputs: Inputs, module: ModuleNotes): boolean {
  const settings = settingsOf(inputs, module);
  return (
    /preset-env|@babel\/env/.test(settings) &&
    !/\b(targets|browserslistConfigFile|ignoreBrowserslistConfig)\b/.test(settings)
  );
}

/** Whether a library's read of a variable can change this module. Some only log by it, or choose among sections. */
export function variableMatters(inputs: Inputs, module: ModuleNotes, library: string, name: string): boolean {
  if (/^(ESBUILD_|BABEL_(SHOW|DISABLE|CACHE)_|BROWSERSLIST_(DISABLE|IGNORE)_)/.test(name)) return false;
  if (!/^(NODE|BABEL|BROWSERSLIST)_ENV$/.test(name)) return true;
  if (library === "@babel/core") return /(?<![-/.\w])env["']?\s*:|\.env\(/.test(settingsOf(inputs, module));
  if (library !== "browserslist") return library !== "postcss";
  const sections = findBrowserslist(inputs)?.sections;
  return isJsonObject(sections) && Object.keys(sections).some((section) => section !== "defaults");
}

/** As one text: the options of a module's loaders, and the configs that they declared. */
function settingsOf(inputs: Inputs, module: ModuleNotes): string {
  const configs = module.depends.files.filter((file) => file !== module.file).map((file) => inputs.pathOf(file));
  return [
    ...module.loaders.map(({ optionsPath }) =>
      JSON.stringify(optionsPath && valueAt(inputs.notes.options, optionsPath)),
    ),
    ...configs.map((file) =>
      file.endsWith("package.json") ? JSON.stringify(valueAt(inputs.parsed(file), ["babel"])) : inputs.text(file),
    ),
  ].join();
}

const listIn = (file: string): string[] => (file.endsWith("package.json") ? ["browserslist"] : []);

function findBrowserslist(inputs: Inputs): { file: string; sections: Json | undefined } | undefined {
  const sectionsOf = (file: string): Json | undefined => valueAt(inputs.parsed(file), listIn(file));
  const file = inputs.findUp(
    inputs.notes.context,
    ["browserslist", ".browserslistrc", "package.json"],
    (each) => !!sectionsOf(each),
  );
  return file === undefined ? undefined : { file, sections: sectionsOf(file) };
}

export function browserslistInputs(inputs: Inputs): Input[] {
  const { context, environment = {} } = inputs.notes;
  if (environment.BROWSERSLIST) return [];
  const section = environment.BROWSERSLIST_ENV || environment.NODE_ENV || "production";
  const found = findBrowserslist(inputs);
  const nearby = [".browserslistrc", "package.json"].map((name) => inputs.pathOf(path.join(context, name)));
  return [...new Set([...nearby, ...(found ? [found.file] : [])])].flatMap((file): Input[] => {
    if (file !== found?.file || !isJsonObject(found.sections)) return [{ kind: "key", file, path: listIn(file) }];
    const used = section in found.sections ? [section] : [section, "defaults"];
    return used.map((name) => ({ kind: "key", file, path: [...listIn(file), name] }));
  });
}
