import type { Context } from "../../../graph/context.ts";
import type { App, Unit } from "../../crawl.ts";
import type { Chunk } from "../chunks.ts";
import type { Joined } from "../link.ts";
import { stemOf } from "../names.ts";
import { compiledOf, isStyleUnit, unitsBehind } from "../units.ts";
import { Bindings } from "./bindings.ts";
import { entryFrame, partFrame, runtimeFor } from "./frames.ts";
import { type Module, ModuleGraph } from "./graph.ts";
import { layOut, type Part } from "./layout.ts";
import { postOrder } from "./post-order.ts";
import { type Frame, type Member, render, scriptSlot } from "./render.ts";
import { hashOfShape, NeedsEsbuild } from "./shape.ts";
import { linkStyles } from "./styles.ts";

/** For each script: its frame, and the keys of the units whose edits change it and no other. */
export type Plan = [frame: Frame, keys: string[]][];

export interface Joining {
  starts: Unit[];
  workers: Unit[];
  /** Gives workers their real names. */
  withHashes: (text: string) => string;
}

/** Links an app by joining its modules' wrappers. The chunks have their real names. Undefined where it takes esbuild. */
export async function joinApp(
  context: Context,
  app: App,
  joining: Joining,
): Promise<{ chunks: Chunk[]; joined: Joined } | undefined> {
  const warnings = context.warnings.length;
  try {
    return await join(context, app, joining);
  } catch (error) {
    if (!(error instanceof NeedsEsbuild)) throw error;
    context.warnings.length = warnings;
    return undefined;
  }
}

async function join(
  context: Context,
  app: App,
  { starts, workers, withHashes }: Joining,
): Promise<{ chunks: Chunk[]; joined: Joined }> {
  const styleEntries = starts.filter(isStyleUnit);
  const scriptEntries = starts.filter((unit) => !styleEntries.includes(unit));
  const { modules, entries } = new ModuleGraph(context, app, scriptEntries, withHashes);
  const bindings = new Bindings(modules.values(), entries);
  const exports = new Map(entries.map((entry) => [entry, bindings.entryExports(entry)]));
  const layout = layOut(entries, bindings);
  const inWorkers = new Set(postOrder(workers, (unit) => unitsBehind(app, unit.dependencies)));
  const styles = await linkStyles(context, app, { entries, styleEntries, bindings, inWorkers });

  const scripts: { frame: Frame; held: Module[]; start?: Module }[] = [];
  const indexes = new Map<Part, number>();
  for (const part of layout.parts.filter(({ isInline }) => !isInline)) {
    const stem = part.start?.unit ? stemOf(part.start.unit.file) : "chunk";
    indexes.set(part, scripts.push({ frame: partFrame(stem), held: part.modules, start: part.start }) - 1);
  }
  let runtime = runtimeFor(context.option(["platform"]) === "node");
  // Entries on one page share their modules, so they must share the runtime.
  if (entries.length > 1) {
    scripts.push({ frame: { stem: "runtime", head: runtime, tail: "export default __culprit;\n" }, held: [] });
    runtime = `import __culprit from "./${scriptSlot(scripts.length - 1)}";`;
  }
  for (const entry of entries) {
    const frame = entryFrame(entry, layout, {
      stem: stemOf(entry.unit?.file ?? ""),
      runtime,
      exports: exports.get(entry) ?? [],
      classNames: styles.classNames.get(entry),
      indexOf: (part) => indexes.get(part) ?? -1,
    });
    const held = layout.parts.find((part) => part.isInline && part.start === entry)?.modules ?? [];
    scripts.push({ frame, held, start: entry });
  }

  const hasMap = context.option(["sourceMap"]) === true;
  const [plan, paths, memberBlobs, chunks] = [[] as Plan, [] as string[], [] as string[], [...styles.chunks]];
  for (const { frame, held, start } of scripts) {
    const isLive = (module: Module): boolean => bindings.live.has(module);
    const members = held.map((module) => memberOf(module, bindings));
    const wrapped = members.map((member, index) => [member, member.origin && held[index]?.wrapper] as const);
    const rendered = render(frame, wrapped, paths, hasMap);
    const editable = held.filter(
      ({ unit }) => unit && /^[jt]s$/.test(compiledOf(unit)?.loader ?? "") && !inWorkers.has(unit),
    );
    plan.push([frame, editable.map(({ key }) => key)]);
    paths.push(rendered.path);
    memberBlobs.push(context.putBlob(JSON.stringify(members)));
    chunks.push({ ...rendered, start: start?.unit, units: held.filter(isLive).flatMap(({ unit }) => unit ?? []) });
  }
  const joined = { plan: context.putBlob(JSON.stringify(plan)), paths, members: memberBlobs, styles: styles.joined };
  return { chunks, joined };
}

function memberOf(module: Module, bindings: Bindings): Member {
  const { key, origin, wrapper, unit } = module;
  const loader = compiledOf(unit)?.loader;
  return {
    key,
    row: JSON.stringify(bindings.rowOf(module)),
    origin: bindings.live.has(module) ? origin : undefined,
    shape: wrapper && loader && hashOfShape(wrapper, loader),
  };
}
