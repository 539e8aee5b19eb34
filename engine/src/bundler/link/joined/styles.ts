import type { Context } from "../../../graph/context.ts";
import { BuildError } from "../../../system/diagnostics.ts";
import type { App, Unit } from "../../crawl.ts";
import { compiled } from "../../transform/compiled.ts";
import { type Chunk, linkChunks } from "../chunks.ts";
import { LinkedModules } from "../modules.ts";
import { hashNames } from "../names.ts";
import { unitsBehind } from "../units.ts";
import type { Bindings } from "./bindings.ts";
import { isStyle, type Module } from "./graph.ts";
import { postOrder } from "./post-order.ts";
import { NeedsEsbuild } from "./shape.ts";

export interface Styles {
  /** With their real names. */
  chunks: Chunk[];
  /** For an entry: the path of a script whose default export lists its CSS modules, as keys and namespaces. */
  classNames: Map<Module, string>;
}

/** esbuild links the stylesheets, from a stand-in for each entry that imports nothing else, in the same order. */
export async function linkStyles(
  context: Context,
  app: App,
  entries: Module[],
  styleEntries: Unit[],
  bindings: Bindings,
): Promise<Styles> {
  const standIns = new Map(
    entries.flatMap((entry) => {
      const styles = postOrder([entry], importsOf).filter(isStyle);
      return styles.length > 0 ? [[standInFor(context, entry.unit as Unit, styles, bindings), entry] as const] : [];
    }),
  );
  const starts = [...standIns.keys(), ...styleEntries];
  const reached = postOrder(starts, (unit) => unitsBehind(app, unit.dependencies));
  const units = new Map(reached.map((unit) => [unit.key, unit]));
  const warnings = context.warnings.length;
  const linked = await linkChunks(context, new LinkedModules(context, { ...app, units }), starts, true).catch(
    (error: unknown) => {
      throw error instanceof BuildError ? new NeedsEsbuild() : error;
    },
  );
  // Their places would be in the stand-ins.
  if (context.warnings.length > warnings) throw new NeedsEsbuild();

  const drafts = linked.filter(({ path }) => path.endsWith(".css") || bindings.styleNames.size > 0);
  const withHashes = hashNames(drafts, ({ start, units: held }) => (start ?? held[0])?.key ?? "");
  const classNames = new Map<Module, string>();
  const chunks = drafts.map(({ path, text, map, start, units: held }): Chunk => {
    const entry = start && standIns.get(start);
    const named = { path: withHashes(path), text: withHashes(text), units: held.filter((unit) => !standIns.has(unit)) };
    if (path.endsWith(".css")) return { ...named, map, start: entry?.unit ?? start };
    if (entry) classNames.set(entry, named.path);
    return named;
  });
  return { chunks, classNames };
}

/** As esbuild orders them: statements first, then calls as they stand in the code. Dropped modules count too. */
function importsOf({ unit, statics, requires, loads }: Module): Module[] {
  const calls = (unit?.dependencies ?? []).flatMap(
    ({ import: each }) => (each?.kind === "require" ? requires : loads).get(each?.specifier ?? "") ?? [],
  );
  return [...statics.values(), ...calls];
}

function standInFor(context: Context, entry: Unit, styles: Module[], { styleNames }: Bindings): Unit {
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
  const value = compiled(context, "js", `${lines.join("\n")}\nexport default [${listed.join(", ")}];\n`);
  return {
    ...entry,
    transform: entry.transform && { ...entry.transform, node: { ...entry.transform.node, value } },
    dependencies: styles.map(({ key }, index) => ({
      import: { specifier: `./${index}`, kind: "import" },
      target: key,
    })),
  };
}
