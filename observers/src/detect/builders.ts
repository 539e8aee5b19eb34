import fs from "node:fs";
import path from "node:path";
import { QuestionError } from "@culprit/engine/system";
import { detect } from "package-manager-detector/detect";
import { programsIn, type Purpose, purposeOf } from "./invocations.ts";
import { readScripts, type Scripts, scriptsReachedBy } from "./scripts.ts";

/** One way to build a project. */
export interface Builder {
  /** A script's name, a tool's, or `culprit` for the embedded engine. */
  name: string;
  /** What it runs, for people. */
  detail: string;
  /** Undefined for the embedded engine. */
  command?: string[];
}

export interface Builders {
  /** The likeliest first. The embedded engine is always among them. */
  all: Builder[];
  /** Undefined where the user must choose. */
  obvious?: Builder;
}

const ENGINE: Builder = { name: "culprit", detail: "Culprit's own bundler" };
/** Only these are run without asking: another script may deploy what it has built. */
const USUAL_NAMES: Record<Purpose, string[]> = { build: ["build"], watch: ["dev", "start", "watch", "serve"] };
/** For a project that has a tool's config, and no script for it. */
const BY_CONFIG: [config: RegExp, commands: Partial<Record<Purpose, string[]>>][] = [
  [/^webpack\.config\.\w+$/, { build: ["webpack"], watch: ["webpack", "--watch"] }],
  [/^rspack\.config\.\w+$/, { build: ["rspack", "build"], watch: ["rspack", "build", "--watch"] }],
  [/^\.parcelrc$/, { build: ["parcel", "build"], watch: ["parcel", "watch"] }],
  [/^vite\.config\.\w+$/, { build: ["vite", "build"], watch: ["vite"] }],
  [/^turbo\.jsonc?$/, { build: ["turbo", "run", "build"] }],
];

export async function findBuilders(root: string, purpose: Purpose): Promise<Builders> {
  const scripts = readScripts(root);
  const files = fs.readdirSync(root);
  const configured = BY_CONFIG.flatMap(([config, { [purpose]: command }]): Builder[] =>
    command && files.some((file) => config.test(file))
      ? [{ name: command[0] ?? "", detail: command.join(" "), command }]
      : [],
  );
  const isUsual = (name: string): boolean => USUAL_NAMES[purpose].includes(name);
  const isHook = (name: string): boolean => /^(pre|post)/.test(name) && scripts.has(name.replace(/^(pre|post)/, ""));
  const manager = await managerOf(root);
  const scripted = [...scripts.keys()]
    .filter((name) => !isHook(name))
    .sort((a, b) => Number(isUsual(b)) - Number(isUsual(a)))
    .flatMap((name) => {
      const builder = scriptBuilder(name, scripts, manager);
      const lines = linesOf(name, scripts).replace(RUNS_CULPRIT, "");
      // A script of the project's own may call the tool's API.
      const mayBuild = name === "build" && purpose === "build" && configured.length > 0;
      return builder && (purposeOf(lines) ?? (mayBuild && purpose)) === purpose ? [builder] : [];
    });
  const own = scripted.length > 0 ? scripted : configured;
  const usesEngine =
    files.some((file) => file.startsWith("culprit.config.")) || [...scripts.values()].some(callsEngine);
  const [only, ...others] = [...own, ...(usesEngine || own.length === 0 ? [ENGINE] : [])];
  const isObvious = only && others.length === 0 && (scripted.length === 0 || isUsual(only.name));
  return { all: [...own, ENGINE], ...(isObvious && { obvious: only }) };
}

/** Any script may be named, also one in which no tool was recognised. */
export async function builderNamed(root: string, purpose: Purpose, name: string): Promise<Builder> {
  const { all } = await findBuilders(root, purpose);
  const scripts = readScripts(root);
  const builder = all.find((one) => one.name === name) ?? scriptBuilder(name, scripts, await managerOf(root));
  if (builder) return builder;
  const fault = scripts.has(name) ? `The script "${name}" calls Culprit itself` : `There is no script "${name}"`;
  throw new QuestionError(
    `${fault} in ${path.join(root, "package.json")}. Choose one of: ${all.map((one) => one.name).join(", ")}.`,
  );
}

const RUNS_CULPRIT = /^(npx )?culprit run (-- )?/;

/** Culprit never runs itself: of a script that only wraps a plain command in `culprit run`, it takes that command. */
function scriptBuilder(name: string, scripts: Scripts, manager: string): Builder | undefined {
  const body = scripts.get(name);
  if (body === undefined) return undefined;
  if (!callsCulprit(linesOf(name, scripts))) return { name, detail: body, command: [manager, "run", name] };
  const inner = body.replace(RUNS_CULPRIT, "");
  const reached = [inner, ...scriptsReachedBy(inner, scripts).map((script) => scripts.get(script))].join("\n");
  const isPlain = inner !== body && /^\w[\w ./:=@-]*$/.test(inner) && !callsCulprit(reached);
  return isPlain ? { name, detail: inner, command: inner.trim().split(/ +/) } : undefined;
}

/** All that running a script runs, its own line first. */
function linesOf(name: string, scripts: Scripts): string {
  const reached = new Set([name, ...scriptsReachedBy(`npm run ${name}`, scripts)]);
  return [...reached].map((script) => scripts.get(script)).join("\n");
}

function callsCulprit(lines: string): boolean {
  return programsIn(lines).some(({ program }) => program === "culprit");
}

function callsEngine(line: string): boolean {
  return programsIn(line).some(({ program, args }) => program === "culprit" && /^(build|watch)$/.test(args[0] ?? ""));
}

async function managerOf(root: string): Promise<string> {
  const name = (await detect({ cwd: root }).catch(() => null))?.name;
  return name === "pnpm" || name === "yarn" || name === "bun" ? name : "npm";
}
