import path, { posix } from "node:path";
import type { AcceptedPlugin, Plugin, Processor, Result } from "postcss";
import { escapeGlob, NOT_IGNORED } from "../../inputs/glob.ts";
import { ownOutputs } from "../../system/own-outputs.ts";
import { joinAsWritten, toSystemPath, withSlashes } from "../../system/paths.ts";
import type { PluginBuild, PluginInput } from "../types.ts";
import type { Dependencies } from "./dependencies.ts";
import { packageFolder } from "./packages.ts";
import type { WrittenConfig } from "./postcss-config.ts";
import { projectPathOf } from "./project-path.ts";

export const TAILWIND = "@tailwindcss/postcss";

type Plugins = Processor["plugins"];

const DIRECTIVE = /@(tailwind|apply|theme|reference|variant|config|plugin)\b|@import\s+(url\()?["']tailwindcss\b/;

/** They hold no classes, and scanning them would make a new `version` compile the stylesheet again. */
const NEVER_SCANNED = ["package.json", "culprit.config.json", ".culprit"];

/** What a scan of a folder may take in. The endings are the commonest of those that Tailwind passes over. */
const SCANNABLE = `**/!(*.css|*.scss|*.sass|*.less|*.log|*.png|*.jpg|*.jpeg|*.gif|*.webp|*.woff|*.woff2)${NOT_IGNORED}`;

/** The config of a project that has Tailwind and no PostCSS config, for a stylesheet that uses it. */
export function configForTailwind(build: PluginBuild, code: string): WrittenConfig | undefined {
  if (!DIRECTIVE.test(code)) return undefined;
  const folder = packageFolder(build, TAILWIND) ? undefined : packageFolder(build, "tailwindcss");
  const version = folder && build.key(`${folder}/package.json`, ["version"]);
  return { plugins: [typeof version === "string" && version.startsWith("3.") ? "tailwindcss" : TAILWIND] };
}

/** Whether a plugin is one of the two steps that Tailwind 4 consists of. */
export function isTailwind(plugin: Plugins[number]): boolean {
  return "postcssPlugin" in plugin && /^tailwindcss(-postcss-fix-relative-paths)?$/.test(plugin.postcssPlugin);
}

/** Runs the plugins. If Tailwind is among them, it runs as in a new process, and its scan is recorded. */
export async function runWithTailwind(
  build: PluginBuild,
  module: PluginInput,
  plugins: Plugins,
  dependencies: Dependencies,
  run: (plugins: AcceptedPlugin[]) => PromiseLike<Result>,
): Promise<Result> {
  const last = plugins.findLastIndex(isTailwind);
  if (last === -1) {
    await forgetTailwind3(build, plugins);
    return run(plugins as AcceptedPlugin[]);
  }
  // It decides whether Tailwind minifies.
  build.env("NODE_ENV");
  const runWithout = async (excluded: string[]): Promise<Result> => {
    const [before, after] = afresh(excluded);
    // Tailwind prints the stack of each error that it then throws.
    const { error: print } = console;
    console.error = (...args: unknown[]) => (args[0] instanceof Error ? undefined : print(...args));
    try {
      return await run(plugins.toSpliced(last, 1, before, plugins[last] as Plugin, after) as AcceptedPlugin[]);
    } finally {
      console.error = print;
    }
  };
  const root = escapeGlob(withSlashes(build.root));
  const excluded = NEVER_SCANNED.map((name) => `${root}/**/${name}`);
  let result = await runWithout(excluded);
  // Tailwind passes over an output folder only if git does.
  const outputs = filesNamed(build, result).filter(ownOutputs(build.root));
  if (outputs.length > 0)
    result = await runWithout([...excluded, ...outputs.map((file) => posix.join(root, escapeGlob(file)))]);
  recordDirectives(build, module, filesNamed(build, result), dependencies);
  return result;
}

let runs = 0;

/**
 * Tailwind keeps a compiler for each value of `from`, and that keeps classes which are long gone.
 * So each run spells the same path in a new way, for Tailwind's eyes only.
 */
function afresh(excluded: string[]): [before: Plugin, after: Plugin] {
  const exclusions = excluded.map((pattern) => `not "${pattern}"`);
  let from = "";
  return [
    {
      postcssPlugin: "culprit-before-tailwind",
      Once(root, { result, AtRule }) {
        from = result.opts.from ?? "";
        result.opts.from = joinAsWritten(path.dirname(from), String(++runs), "..", path.basename(from));
        root.append(exclusions.map((params) => new AtRule({ name: "source", params, source: root.source })));
      },
    },
    {
      postcssPlugin: "culprit-after-tailwind",
      Once(root, { result }) {
        result.opts.from = from;
        root.walkAtRules("source", (rule) => {
          if (exclusions.includes(rule.params)) rule.remove();
        });
      },
    },
  ];
}

/** Tailwind 3 keeps old classes too, in maps that it exports. */
async function forgetTailwind3(build: PluginBuild, plugins: Plugins): Promise<void> {
  if (!plugins.some((plugin) => typeof plugin === "function") || !packageFolder(build, "tailwindcss")) return;
  const file = `${packageFolder(build, "tailwindcss")}/lib/lib/sharedState.js`;
  if (!build.exists(file)) return;
  for (const ending of ["js", "cjs", "mjs", "ts", "cts", "mts"]) build.exists(`tailwind.config.${ending}`);
  const state = await build.import<{ default: object }>(`./${file}`);
  for (const value of Object.values(state.default)) if (value instanceof Map) value.clear();
}

function filesNamed(build: PluginBuild, { messages }: Result): string[] {
  return messages
    .filter(({ type, plugin }) => type === "dependency" && plugin === TAILWIND)
    .map(({ file }) => projectPathOf(build, String(file)));
}

/**
 * Tailwind's own messages leave out new files in the project folder, new folders, and sources that do not exist yet.
 * So where it looks is taken from the directives themselves.
 */
function recordDirectives(build: PluginBuild, module: PluginInput, named: string[], dependencies: Dependencies): void {
  const imported = named.filter((file) => file.endsWith(".css"));
  const sheets = [module, ...imported.map((file) => ({ path: file, code: dependencies.file(file) ?? "" }))];
  const all = (pattern: RegExp): { folder: string; value: string }[] =>
    sheets.flatMap((sheet) =>
      [...sheet.code.replace(/("[^"\n]*"|'[^'\n]*')|\/\*.*?\*\//gs, "$1").matchAll(pattern)].map((match) => ({
        folder: posix.dirname(sheet.path),
        value: match[1] ?? "",
      })),
    );

  const onlyRefers = /@reference\b/.test(module.code) && !/@(import|tailwind)\b/.test(module.code);
  if (onlyRefers || all(/@tailwind\s+utilities/g).length === 0) return;
  for (const file of [...dependencies.glob(`**/.gitignore${NOT_IGNORED}`), build.findUp(".gitignore", "..")]) {
    if (file !== undefined) dependencies.file(file);
  }
  const bases = all(/\bsource\(\s*(?:none|["']([^"']+))/g);
  if (bases.length === 0) dependencies.glob(SCANNABLE);
  for (const { folder, value } of [...bases, ...all(/@source\s+["']([^"']+)/g)]) {
    if (value === "") continue;
    const hasWildcard = /[*{]/.test(value);
    const source = projectPathOf(build, path.resolve(toSystemPath(build.root, folder), value));
    dependencies.glob(hasWildcard ? source : escapeGlob(source));
    if (!hasWildcard) dependencies.glob(posix.join(escapeGlob(source), SCANNABLE));
  }
}
