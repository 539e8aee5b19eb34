import type { Context } from "../../../graph/context.ts";
import { digest } from "../../../system/hash.ts";
import type { App, Unit } from "../../crawl.ts";
import { type Compiled, compiled } from "../../transform/compiled.ts";
import type { Chunk } from "../chunks.ts";
import type { JoinedStyles } from "../link.ts";
import { isStyleUnit, unitsBehind } from "../units.ts";
import type { Bindings } from "./bindings.ts";
import { isStyle, type Module } from "./graph.ts";
import { postOrder } from "./post-order.ts";
import { NeedsEsbuild } from "./shape.ts";
import { type PlainUnit, plainUnit, runStyleJob, type StyleJob, type StyleOutput } from "./style-job.ts";

export interface Styles {
  /** With their real names. */
  chunks: Chunk[];
  /** For an entry: the path of a script whose default export lists its CSS modules, as keys and namespaces. */
  classNames: Map<Module, string>;
  joined: JoinedStyles;
}

interface StylePlan {
  job: StyleJob;
  /** The keys of the stylesheets whose edits change the job's outputs and no worker. */
  editable: string[];
  /** A hash of which output holds what. */
  layout: string;
}

export interface StyleSources {
  entries: Module[];
  styleEntries: Unit[];
  bindings: Bindings;
  inWorkers: ReadonlySet<Unit>;
}

/** esbuild links the stylesheets, from a stand-in for each entry that imports nothing else, in the same order. */
export async function linkStyles(
  context: Context,
  app: App,
  { entries, styleEntries, bindings, inWorkers }: StyleSources,
): Promise<Styles> {
  const styled = entries
    .map((entry) => ({ entry, styles: postOrder([entry], importsOf).filter(isStyle) }))
    .filter(({ styles }) => styles.length > 0);
  const standIns = styled.map(({ entry, styles }) => standInFor(context, entry.unit as Unit, styles, bindings));
  const imported = styled.flatMap(({ styles }) => styles.flatMap(({ unit }) => unit ?? []));
  const reached = postOrder([...imported, ...styleEntries], (unit) => unitsBehind(app, unit.dependencies));
  const job: StyleJob = {
    units: [...reached.map(plainUnit), ...standIns],
    starts: [...standIns, ...styleEntries].map(({ key }) => key),
    hasClassNames: bindings.styleNames.size > 0,
  };
  const outputs = await runStyleJob(context, job);
  if (!outputs) throw new NeedsEsbuild();

  const entryAt = new Map(styled.map(({ entry }) => [entry.key, entry]));
  const classNames = new Map<Module, string>();
  const chunks = outputs.map(({ start = "", held, ...draft }): Chunk => {
    const units = held.flatMap((key) => (entryAt.has(key) ? [] : (app.units.get(key) ?? [])));
    if (draft.path.endsWith(".css")) return { ...draft, units, start: app.units.get(start) };
    const entry = entryAt.get(start);
    if (entry) classNames.set(entry, draft.path);
    return { ...draft, units };
  });
  const editable = reached.filter((unit) => isStyleUnit(unit) && !inWorkers.has(unit)).map(({ key }) => key);
  return { chunks, classNames, joined: saved(context, { job, editable, layout: layoutOf(outputs) }, outputs) };
}

/** The outputs after edits that keep each stylesheet's imports, in the order of `before.paths`. Else undefined. */
export async function relinkStyles(
  context: Context,
  before: JoinedStyles,
  edited: ReadonlyMap<string, Compiled>,
): Promise<{ outputs: StyleOutput[]; joined: JoinedStyles } | undefined> {
  const plan = JSON.parse(context.blob(before.plan).toString()) as StylePlan;
  const editable = new Set(plan.editable);
  if (![...edited.keys()].every((key) => editable.has(key))) return undefined;
  for (const unit of plan.job.units) {
    const after = edited.get(unit.key) ?? unit.compiled;
    if (after?.loader !== unit.compiled?.loader) return undefined;
    unit.compiled = after;
  }
  const outputs = await runStyleJob(context, plan.job);
  if (!outputs || layoutOf(outputs) !== plan.layout) return undefined;
  return { outputs, joined: saved(context, plan, outputs) };
}

/** Outputs that come out the same are one file, so that is part of it. */
function layoutOf(outputs: StyleOutput[]): string {
  const paths = outputs.map(({ path }) => path);
  const shapes = outputs.map(({ path, start, held }) => [paths.indexOf(path), path.endsWith(".css"), start, held]);
  return digest(JSON.stringify(shapes));
}

function saved(context: Context, plan: StylePlan, outputs: StyleOutput[]): JoinedStyles {
  return { plan: context.putBlob(JSON.stringify(plan)), paths: outputs.map(({ path }) => path) };
}

/** As esbuild orders them: statements first, then calls as they stand in the code. Dropped modules count too. */
function importsOf({ unit, statics, requires, loads }: Module): Module[] {
  const calls = (unit?.dependencies ?? []).flatMap(
    ({ import: each }) => (each?.kind === "require" ? requires : loads).get(each?.specifier ?? "") ?? [],
  );
  return [...statics.values(), ...calls];
}

function standInFor(context: Context, entry: Unit, styles: Module[], { styleNames }: Bindings): PlainUnit {
  const lines = styles.map((style, index) => {
    const names = styleNames.get(style);
    if (!names) return `import "./${index}";`;
    // Only so that esbuild checks them.
    const taken = [...names].sort().map((name, each) => `${JSON.stringify(name)} as name${index}_${each}`);
    return `import * as style${index} from "./${index}"; import { ${taken.join(", ")} } from "./${index}";`;
  });
  const listed = styles.flatMap((style, index) =>
    styleNames.has(style) ? `[${JSON.stringify(style.key)}, style${index}]` : [],
  );
  return {
    key: entry.key,
    file: entry.file,
    compiled: compiled(context, "js", `${lines.join("\n")}\nexport default [${listed.join(", ")}];\n`),
    dependencies: styles.map(({ key }, index) => ({
      import: { specifier: `./${index}`, kind: "import" },
      target: key,
    })),
  };
}
