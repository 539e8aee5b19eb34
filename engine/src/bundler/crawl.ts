import { posix } from "node:path";
import type { RequestGraph } from "../graph/graph.ts";
import type { Step } from "../graph/request.ts";
import { type Diagnostic, formatCount } from "../model/index.ts";
import { LIMITS } from "../system/limits.ts";
import { entriesRequest } from "./config/entries.ts";
import { isRelative } from "./resolve/locate.ts";
import type { Usage } from "./resolve/package-maps.ts";
import { type Resolution, resolveKey, resolveRequest } from "./resolve/resolve.ts";
import { type Compiled, type Import, isAsset, isRemote, isScript, splitVariant } from "./transform/compiled.ts";
import { jsonKeyRequest, transformRequest } from "./transform/transform.ts";

export interface Dependency {
  /** Undefined for an entry. */
  import?: Import;
  /** Undefined for a URL, which needs no resolving. */
  resolve?: Step<Resolution>;
  /** The unit that it leads to. */
  target?: string;
  /** The `?query#fragment` of a URL, which the output keeps. */
  suffix?: string;
}

/** A file in one way of taking it: as its name says, or as text, a URL, or a few keys. A module has one or more. */
export interface Unit {
  key: string;
  file: string;
  /** Undefined for a JSON file of which only named keys are imported. */
  transform?: Step<Compiled>;
  jsonKeys: Map<string, Step<{ code?: string; bytes: number }>>;
  dependencies: Dependency[];
}

export interface App {
  entriesStep: Step<string[]>;
  entries: Dependency[];
  units: Map<string, Unit>;
  /** Why the search was given up, if it was. */
  errors: Diagnostic[];
}

const USAGE: Record<Import["kind"], Usage> = {
  import: "import",
  require: "require",
  style: "style",
  url: "url",
  worker: "url",
  entry: "import",
};

/** Finds the app, from its entries through every import. It goes on past failures, so that one build reports them all. */
export async function crawl(graph: RequestGraph, onProgress: (done: number, total: number) => void): Promise<App> {
  const units = new Map<string, Unit>();
  const demanded = new Set<string>();
  const ready: Unit[] = [];
  const running: Promise<unknown>[] = [];
  const errors: Diagnostic[] = [];
  let done = 0;

  const settle = <Value>(step: Step<Value> | Promise<Step<Value>>, then: (step: Step<Value>) => void): void => {
    if (!(step instanceof Promise)) return then(step);
    const settled = step.then((finished) => {
      then(finished);
      drain();
      onProgress(done, demanded.size);
    });
    // It is awaited below; until then its failure must not count as unhandled.
    settled.catch(() => {});
    running.push(settled);
  };
  const visit = (key: string, names: string[] | undefined): void => {
    let unit = units.get(key);
    if (!unit) units.set(key, (unit = { key, file: splitVariant(key).file, jsonKeys: new Map(), dependencies: [] }));
    const reached = unit;
    if (names && key.endsWith(".json")) {
      for (const name of names)
        settle(graph.demand(jsonKeyRequest, JSON.stringify([key, name])), (step) => reached.jsonKeys.set(name, step));
    } else if (!demanded.has(key)) {
      demanded.add(key);
      settle(graph.demand(transformRequest, key), (step) => ready.push(Object.assign(reached, { transform: step })));
    }
  };
  // A queue, not recursion: a chain of imports may be thousands long.
  const drain = (): void => {
    for (let unit; errors.length === 0 && (unit = ready.pop()); done++) {
      const folder = posix.dirname(unit.file);
      const imports = unit.transform?.node.value?.imports ?? [];
      // A glob that takes in far too much is refused before its files are even looked for.
      if (imports.length >= LIMITS.modules) return void errors.push(tooManyModules(unit.file));
      unit.dependencies = imports.map((each) => follow(graph, each, folder));
      if (wouldPassLimit(units, unit)) return void errors.push(tooManyModules(unit.file));
      for (const { target, import: each, resolve } of unit.dependencies) {
        const resolution = resolve?.node.value;
        // A plugin must see the whole of a JSON file.
        const names = resolution?.type === "module" && resolution.plugged ? undefined : each?.names;
        if (target !== undefined) visit(target, names);
      }
    }
  };

  const entriesStep = graph.step(entriesRequest, "project");
  const entries = (entriesStep.node.value ?? []).map((key): Dependency => {
    const resolve = graph.step(resolveRequest, key);
    return { resolve, target: resolve.node.value?.type === "module" ? resolve.node.value.file : undefined };
  });
  for (const { target } of entries) if (target !== undefined) visit(target, undefined);
  drain();
  try {
    for (const step of running) await step;
  } finally {
    // After an error nothing may go on behind the build's back.
    for (const step of running) await step.catch(() => {});
  }
  return { entriesStep, entries, units, errors };
}

function wouldPassLimit(units: App["units"], { dependencies }: Unit): boolean {
  if (units.size + dependencies.length <= LIMITS.modules) return false;
  const added = new Set(
    dependencies.flatMap(({ target }) => (target === undefined || units.has(target) ? [] : target)),
  );
  return units.size + added.size > LIMITS.modules;
}

function tooManyModules(file: string): Diagnostic {
  const limit = formatCount(LIMITS.modules, "module");
  const fix = 'Narrow its globs, list large packages in the option "external", or build the entries apart.';
  return { file, message: `With this file's imports the app has more than ${limit}, which is the limit. ${fix}` };
}

function follow(graph: RequestGraph, each: Import, folder: string): Dependency {
  const isUrl = each.kind !== "import" && each.kind !== "require";
  if (isUrl ? isRemote(each.specifier) : /^(https?:|data:|\/\/)/.test(each.specifier)) return { import: each };
  const cut = each.specifier.search(isUrl ? /[?#]/ : /\?/);
  const [written, suffix] = cut < 0 ? [each.specifier, ""] : [each.specifier.slice(0, cut), each.specifier.slice(cut)];
  const path = isUrl ? decodeUrl(written).replace(/^~(?!\/)/, "") : written;
  // In a page, a name without "./" is a file beside it, never a package.
  const specifier = each.kind === "entry" && !isRelative(path) && !path.startsWith("/") ? `./${path}` : path;
  const resolve = graph.step(resolveRequest, resolveKey(specifier, folder, USAGE[each.kind]));
  if (resolve.node.value?.type !== "module") return { import: each, resolve, suffix };

  const { file, plugged } = resolve.node.value;
  const isPointedAt = each.kind === "url" || (each.kind === "worker" && !isScript(file));
  const variant = isPointedAt ? "url" : splitVariant(file + suffix).variant;
  const target =
    variant === undefined || (variant === "url" && isAsset(file) && !plugged) ? file : `${file}?${variant}`;
  return { import: each, resolve, target, ...(isPointedAt && { suffix }) };
}

function decodeUrl(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

export function stepsOf(unit: Unit): Step[] {
  return [...(unit.transform ? [unit.transform] : []), ...unit.jsonKeys.values()];
}
