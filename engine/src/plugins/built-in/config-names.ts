import { isRootOrAbove, parentOf } from "../../system/paths.ts";

/** Babel's project-wide config, which it looks for in the project folder alone. */
export const BABEL_PROJECT_CONFIGS = ["js", "cjs", "mjs", "json", "cts", "ts", "mts"].map(
  (extension) => `babel.config.${extension}`,
);

/** Babel's config for a folder and those inside it. */
export const BABEL_FOLDER_CONFIGS = ["", ".js", ".cjs", ".mjs", ".json", ".cts"].map((ending) => `.babelrc${ending}`);

/** In postcss-load-config's order, which puts `package.json#postcss` before them all. */
export const POSTCSS_CONFIGS = [
  ...["", ".json", ".yaml", ".yml", ".ts", ".cts", ".mts", ".js", ".cjs", ".mjs"].map((end) => `.postcssrc${end}`),
  ...["ts", "cts", "mts", "js", "cjs", "mjs", "json"].map((extension) => `postcss.config.${extension}`),
];

export function isScriptConfig(file: string): boolean {
  return /\.[cm]?[jt]s$/.test(file);
}

/** The next folder of a search that ends in the project folder. One that began outside it ends there too. */
export function nextFolder(folder: string): string {
  return isRootOrAbove(parentOf(folder)) ? "." : parentOf(folder);
}
