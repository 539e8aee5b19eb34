import { posix } from "node:path";
import type { Context } from "../../graph/context.ts";
import { byText } from "../../model/lists.ts";
import type { App, Dependency, Unit } from "../crawl.ts";
import { type Chunk, linkChunks } from "./chunks.ts";
import type { Joined, Linked, LinkedFile } from "./link.ts";
import { LinkedModules } from "./modules.ts";
import { hashNames, namesAnOutput, stemOf } from "./names.ts";
import { fillPage, pagePaths } from "./pages.ts";
import { compiledOf, isAssetUnit, unitsBehind } from "./units.ts";
import { assetPath, mapComment, workerPath } from "./urls.ts";

export async function linkApp(context: Context, app: App): Promise<Linked> {
  const unitsOf = (dependencies: Dependency[]): Unit[] => [...new Set(unitsBehind(app, dependencies))];
  const isPage = (unit: Unit): boolean => compiledOf(unit)?.loader === "html";
  const all = [...app.units.values()].sort(byText(({ key }) => key));
  const entries = unitsOf(app.entries);
  const pages = entries.filter(isPage);
  const ofKind = (units: Unit[], kind: string): Dependency[] =>
    units.flatMap((unit) => unit.dependencies.filter((each) => each.import?.kind === kind));
  const starts = [...new Set([...entries.filter((unit) => !isPage(unit)), ...unitsOf(ofKind(pages, "entry"))])];
  const workers = unitsOf(ofKind(all, "worker")).filter((unit) => !isAssetUnit(unit));

  const { chunks, workerChunks, joined } = await linkCode(context, app, starts, workers);

  const outputs = new Outputs(context);
  for (const [page, path] of pagePaths(pages)) {
    outputs.add({ name: path, path, entry: page.file }, fillPage(context, app, page, path, chunks), [page]);
  }
  const rank = ({ start }: Chunk): number => (start && starts.includes(start) ? starts.indexOf(start) : starts.length);
  for (const chunk of [...chunks, ...workerChunks].sort(
    (a, b) => rank(a) - rank(b) || (leadOf(a) < leadOf(b) ? -1 : 1),
  )) {
    const { path } = chunk;
    const extension = posix.extname(path);
    const entry = rank(chunk) < starts.length ? chunk.start?.file : undefined;
    const wanted = chunk.start ? stemOf(chunk.start.file) : `chunk-${stemOf(leadOf(chunk))}`;
    const comment = chunk.map === undefined ? "" : mapComment(path);
    const name = outputs.add({ name: wanted + extension, path, entry }, chunk.text + comment, chunk.units);
    if (chunk.map !== undefined) outputs.add({ name: `${name}.map`, path: `${path}.map` }, chunk.map, []);
  }
  for (const asset of all.filter(isAssetUnit)) {
    const content = context.blob(compiledOf(asset)?.code ?? "");
    outputs.add({ name: posix.basename(asset.file), path: assetPath(asset) }, content, [asset]);
  }
  // `relink` renames throughout a page, so it is kept from one that spells out such a name itself.
  const mayRelink = joined && !pages.some((page) => namesAnOutput(fillPage(context, app, page, "", [])));
  return { ...outputs.result(), ...(mayRelink && { joined }) };
}

/** The scripts and stylesheets, with their real names. Development joins wrappers wherever that is exact. */
async function linkCode(
  context: Context,
  app: App,
  starts: Unit[],
  workers: Unit[],
): Promise<{ chunks: Chunk[]; workerChunks: Chunk[]; joined?: Joined }> {
  let modules: LinkedModules | undefined;
  const link = (entries: Unit[], splitting: boolean): Promise<Chunk[]> =>
    linkChunks(context, (modules ??= new LinkedModules(context, app)), entries, splitting);
  // A worker is one file, so that it also runs as a classic script.
  const linkWorker = async (worker: Unit): Promise<Chunk[]> =>
    (await link([worker], false))
      .filter(({ path }) => path.endsWith(".js"))
      .map((chunk) => ({ ...chunk, path: workerPath(worker) }));
  const named = (drafts: Chunk[], withHashes: (text: string) => string): Chunk[] =>
    drafts.map(({ path, text, map, ...rest }) => ({
      ...rest,
      path: withHashes(path),
      text: withHashes(text),
      map: map && withHashes(map),
    }));

  const workerDrafts = (await Promise.all(workers.map(linkWorker))).flat();
  if (joins(context)) {
    const withHashes = hashNames(workerDrafts, leadOf);
    const joined = await (await import("./joined/join.ts")).joinApp(context, app, { starts, workers, withHashes });
    if (joined) return { ...joined, workerChunks: named(workerDrafts, withHashes) };
  }
  const drafts = await link(starts, true);
  const withHashes = hashNames([...drafts, ...workerDrafts], leadOf);
  return { chunks: named(drafts, withHashes), workerChunks: named(workerDrafts, withHashes) };
}

function joins(context: Context): boolean {
  const option = (name: string): unknown => context.option([name]);
  return option("minify") !== true && option("mode") === "development" && option("joinModules") === true;
}

/** The module that a chunk is known by. */
function leadOf({ start, units }: Chunk): string {
  return start?.key ?? units.map((unit) => unit.key).sort()[0] ?? "shared";
}

class Outputs {
  readonly #context: Context;
  readonly #files = new Map<string, LinkedFile>();
  readonly #contents = new Map<string, Set<string>>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** Gives the name that it got: names are made distinct, and files that came out the same are kept once. */
  add(
    { name: wanted, path, entry }: Omit<LinkedFile, "content" | "bytes">,
    content: string | Buffer,
    units: Unit[],
  ): string {
    let name = this.#files.get(path)?.name;
    if (name === undefined) {
      name = wanted;
      for (let count = 2; this.#contents.has(name); count++) name = wanted.replace(/(\.\w+)?$/, `~${count}$1`);
      this.#files.set(path, {
        name,
        path,
        content: this.#context.putBlob(content),
        bytes: Buffer.byteLength(content),
        entry,
      });
    }
    this.#contents.set(name, new Set([...(this.#contents.get(name) ?? []), ...units.map((unit) => unit.file)]));
    return name;
  }

  result(): Linked {
    const contents = [...this.#contents].map(([name, files]) => [name, [...files]]);
    return { files: [...this.#files.values()], contents: this.#context.putBlob(JSON.stringify(contents)) };
  }
}
