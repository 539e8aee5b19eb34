import type { Context } from "../../../graph/context.ts";
import { requestId, type RequestKind, type Step } from "../../../graph/request.ts";
import { BuildError } from "../../../system/diagnostics.ts";
import type { Dependency, Unit } from "../../crawl.ts";
import { type Resolution, resolveRequest } from "../../resolve/resolve.ts";
import type { Compiled } from "../../transform/compiled.ts";
import { transformRequest } from "../../transform/transform.ts";
import { linkChunks } from "../chunks.ts";
import { LinkedModules } from "../modules.ts";
import { type Draft, hashNames } from "../names.ts";
import { compiledOf } from "../units.ts";

/** All that the link of the stylesheets takes from the app. It is plain data, so `relink` can run it without the app. */
export interface StyleJob {
  units: PlainUnit[];
  starts: string[];
  /** Whether the scripts that list the names of CSS modules are wanted. */
  hasClassNames: boolean;
}

export interface PlainUnit extends Pick<Unit, "key" | "file"> {
  compiled?: Compiled;
  dependencies: (Omit<Dependency, "resolve"> & { resolution?: Resolution })[];
}

/** A stylesheet or a script of class names, with its real name. `start` and `held` are the keys of units. */
export interface StyleOutput extends Draft {
  start?: string;
  held: string[];
}

export function plainUnit(unit: Unit): PlainUnit {
  const dependencies = unit.dependencies.map(({ resolve, ...rest }) => ({ ...rest, resolution: resolve?.node.value }));
  return { key: unit.key, file: unit.file, compiled: compiledOf(unit), dependencies };
}

/** Undefined on an error or a warning, whose place could be in a stand-in. */
export async function runStyleJob(context: Context, job: StyleJob): Promise<StyleOutput[] | undefined> {
  const units = new Map(job.units.map((unit) => [unit.key, unitFrom(unit)]));
  const starts = job.starts.flatMap((key) => units.get(key) ?? []);
  const warnings = context.warnings.length;
  const modules = new LinkedModules(context, { entries: [], units });
  const linked = await linkChunks(context, modules, starts, true).catch((error: unknown) => {
    if (!(error instanceof BuildError)) throw error;
  });
  if (!linked || context.warnings.length > warnings) return undefined;

  const drafts = linked.filter(({ path }) => path.endsWith(".css") || job.hasClassNames);
  const withHashes = hashNames(drafts, ({ start, units: held }) => (start ?? held[0])?.key ?? "");
  return drafts.map(({ path, text, map, start, units: held }) => ({
    path: withHashes(path),
    text: withHashes(text),
    map: path.endsWith(".css") ? map : undefined,
    start: start?.key,
    held: held.map(({ key }) => key),
  }));
}

function unitFrom({ key, file, compiled, dependencies }: PlainUnit): Unit {
  const stepWith = <Value>(kind: RequestKind<Value>, value: Value | undefined): Step<Value> | undefined =>
    value && { kind, key, node: { id: requestId(kind, key), reads: [], needs: [], hash: "", value } };
  return {
    key,
    file,
    transform: stepWith(transformRequest, compiled),
    jsonKeys: new Map(),
    dependencies: dependencies.map(({ resolution, ...rest }) => ({
      ...rest,
      resolve: stepWith(resolveRequest, resolution),
    })),
  };
}
