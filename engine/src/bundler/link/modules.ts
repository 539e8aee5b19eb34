import { posix } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import type { ImportKind as EsbuildKind, Message, OnLoadResult, OnResolveResult, Plugin } from "esbuild";
import type { Context } from "../../graph/context.ts";
import type { Diagnostic } from "../../model/index.ts";
import { sumOf } from "../../model/lists.ts";
import { diagnosticAt, diagnosticAtOffset } from "../../system/diagnostics.ts";
import { decodeText } from "../../system/files.ts";
import type { App, Dependency, Unit } from "../crawl.ts";
import { placeOf } from "../esbuild.ts";
import type { Resolution } from "../resolve/resolve.ts";
import { type Import, isRemote, URL_PREFIX } from "../transform/compiled.ts";
import { type JsonImporters, jsonImportersIn, linkedJson } from "./json.ts";
import type { Origin } from "./trace-back.ts";
import { compiledOf, isAssetUnit } from "./units.ts";
import { assetModule, assetPath, textModule, urlOf, workerPath } from "./urls.ts";

/** In the `file` namespace, esbuild would read the disk, and its output would depend on where the project lies. */
const MODULES = "culprit";
const TEXTS = "culprit-text";
const EMPTY = "culprit-empty";

const KINDS: Partial<Record<EsbuildKind, Import["kind"]>> = {
  "require-call": "require",
  "import-rule": "style",
  "composes-from": "style",
  "url-token": "url",
};

/** Without a map: where the source first has the name or the text that the message marks, outside a comment's line. */
function offsetOfMarked({ location }: Message, source: string): number {
  if (!location?.length) return -1;
  const marked = Buffer.from(location.lineText).subarray(location.column, location.column + location.length);
  const escaped = marked
    .toString()
    .replace(/[^\w"]/g, "\\$&")
    .replaceAll('"', `["']`);
  return source.search(new RegExp(`(?<![\\w$])${escaped}(?![\\w$])(?<!^\\s*(//|/?\\*).*)`, "m"));
}

/** esbuild picks short names by counting letters, in a CSS module's comments too. Every position stays as it is. */
function blankComments(css: string): string {
  return css.replace(
    /\\.|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^"')]*\)|\/\*(.*?)\*\//gis,
    (all, comment?: string) =>
      comment === undefined || /^!|@license|@preserve/.test(comment) ? all : `/*${comment.replace(/\S/g, " ")}*/`,
  );
}

/** Hands compiled modules to esbuild's link, and reads its answers back in terms of them. */
export class LinkedModules {
  /** An error in the engine itself, which esbuild would turn into a message. */
  fault: unknown;
  readonly #context: Context;
  readonly #app: Pick<App, "units">;
  readonly #resolutions = new Map<string, Resolution>();
  readonly #linkPaths = new Map<string, string>();
  readonly #units = new Map<string, Unit>();
  readonly #jsonImporters: JsonImporters;

  constructor(context: Context, app: Pick<App, "entries" | "units">) {
    this.#context = context;
    this.#app = app;
    this.#jsonImporters = jsonImportersIn(app);
    for (const { target, resolve } of [
      ...app.entries,
      ...[...app.units.values()].flatMap((unit) => unit.dependencies),
    ]) {
      if (target !== undefined && resolve?.node.value) this.#resolutions.set(target, resolve.node.value);
    }
    for (const unit of app.units.values()) {
      const path = this.#linkPathOf(unit);
      this.#linkPaths.set(unit.key, path);
      this.#units.set(path, unit);
    }
  }

  /** `entries` are the units that the entry points, named by their indexes, stand for. */
  plugin(entries: Unit[]): Plugin {
    const guarded = <Result>(work: () => Result): Result => {
      try {
        return work();
      } catch (error) {
        this.fault ??= error;
        throw error;
      }
    };
    return {
      name: "culprit",
      setup: (build) => {
        build.onResolve({ filter: /^/ }, ({ path, importer, kind }) =>
          guarded(() =>
            kind === "entry-point"
              ? this.#module(entries[Number(path.split("-").at(-1))])
              : this.#resolve(path, importer, kind),
          ),
        );
        build.onLoad({ filter: /^/, namespace: MODULES }, ({ path }) =>
          guarded(() => this.#load(this.#units.get(path))),
        );
        build.onLoad({ filter: /^/, namespace: TEXTS }, ({ path }) => ({ contents: textModule(path) }));
        build.onLoad({ filter: /^/, namespace: EMPTY }, () => ({ contents: "", loader: "empty" }));
      },
    };
  }

  /** The size of all the code that may be linked. */
  get bytes(): number {
    return sumOf([...this.#units.values()], (unit) => (isAssetUnit(unit) ? 0 : (compiledOf(unit)?.bytes ?? 0)));
  }

  /** The unit behind a path in esbuild's metafile or messages. */
  unitAt(path: string | undefined): Unit | undefined {
    return path?.startsWith(`${MODULES}:`)
      ? this.#units.get(path.slice(MODULES.length + 1).replace(/ with \{.*\}$/, ""))
      : undefined;
  }

  /** The place is traced back from the compiled code to the source. */
  diagnostic(message: Message): Diagnostic {
    const text = message.text.replace(
      new RegExp(`"(${MODULES}:[^"]+)"`, "g"),
      (all, path: string) => JSON.stringify(this.unitAt(path)?.file) ?? all,
    );
    const [unit, place] = [this.unitAt(message.location?.file), placeOf(message)];
    const mapBlob = compiledOf(unit)?.map;
    if (!unit || !place) return { message: text };
    const map = mapBlob === undefined ? undefined : new TraceMap(this.#context.blob(mapBlob).toString());
    const original = map && originalPositionFor(map, { line: place.line, column: place.column - 1 });
    const mapped = original?.source === unit.file && map?.sourcesContent?.[map.sources.indexOf(unit.file)];
    if (mapped) return diagnosticAt(text, unit.file, mapped, original.line, original.column + 1);
    const source = decodeText(this.#context.bytes(unit.file) ?? Buffer.alloc(0));
    if (compiledOf(unit)?.loader === "local-css")
      return diagnosticAt(text, unit.file, source, place.line, place.column);
    const offset = offsetOfMarked(message, source);
    return offset < 0 ? { message: text, file: unit.file } : diagnosticAtOffset(text, unit.file, source, offset);
  }

  /** A module that brought no map of its own is listed with the text that the link saw. */
  originOf(input: string): Origin {
    const unit = this.unitAt(input);
    if (!unit) {
      const content = input.startsWith(`${TEXTS}:`) ? textModule(input.slice(TEXTS.length + 1)) : null;
      return { source: input, content };
    }
    const compiled = compiledOf(unit);
    const text = (blob: string): string => this.#context.blob(blob).toString();
    if (compiled?.map !== undefined) return { map: text(compiled.map) };
    const content = compiled?.loader === "local-css" ? text(compiled.code) : String(this.#load(unit).contents);
    return { source: unit.key, content };
  }

  /** Only the suffix tells esbuild that a module takes CommonJS as Node does. It matters nowhere else. */
  #linkPathOf(unit: Unit): string {
    const resolution = this.#resolutions.get(unit.key);
    const isCommonJs = ({ target }: Dependency): boolean =>
      compiledOf(this.#app.units.get(target ?? ""))?.commonJs === true;
    if (resolution?.type !== "module" || !resolution.esm || !unit.dependencies.some(isCommonJs)) return unit.key;
    const stem = unit.key.slice(0, -posix.extname(unit.key).length);
    const isTaken = [".mjs", ".js", ".jsx", ".ts", ".tsx"].some(
      (extension) => stem + extension !== unit.key && this.#app.units.has(stem + extension),
    );
    return `${isTaken ? unit.key : stem}.mjs`;
  }

  #module(unit: Unit | undefined): OnResolveResult {
    const resolution = this.#resolutions.get(unit?.key ?? "");
    const isPure = resolution?.type === "module" && resolution.pure;
    return { path: this.#linkPaths.get(unit?.key ?? ""), namespace: MODULES, sideEffects: !isPure };
  }

  #resolve(path: string, importer: string, esbuildKind: EsbuildKind): OnResolveResult {
    const isUrl = path.startsWith(URL_PREFIX);
    const [specifier, kind] = isUrl
      ? [path.slice(URL_PREFIX.length), "worker"]
      : [path, KINDS[esbuildKind] ?? "import"];
    const dependency = this.#units
      .get(importer)
      ?.dependencies.find((each) => each.import?.specifier === specifier && each.import.kind === kind);
    const resolution = dependency?.resolve?.node.value;
    const target = this.#app.units.get(dependency?.target ?? "");
    const suffix = dependency?.suffix ?? "";
    const text = (value: string): OnResolveResult => ({ path: value, namespace: TEXTS, sideEffects: false });

    // Every script and stylesheet lies at the top of the output folder, beside the assets.
    if (isUrl && target) return text(`./${isAssetUnit(target) ? assetPath(target) : workerPath(target)}${suffix}`);
    if (isUrl) return text(specifier);
    if (kind === "url" && target) return { path: this.#url(assetPath(target)) + suffix, external: true };
    if (target) return this.#module(target);
    if (resolution?.type === "external") return { path: resolution.specifier + suffix, external: true };
    if (resolution?.type === "empty") return { path: specifier, namespace: EMPTY };
    if (resolution?.type === "public") {
      const url = this.#url(resolution.file) + suffix;
      return kind === "url" || kind === "style" ? { path: url, external: true } : text(url);
    }
    const isLeft = resolution ? kind === "url" : dependency !== undefined || isRemote(specifier);
    if (isLeft) return { path: specifier, external: true };
    // In a namespace of our own esbuild can find nothing, and knows best whether the code copes with that.
    return {};
  }

  #url(path: string): string {
    return urlOf(path, this.#context.option(["publicPath"]) as string);
  }

  #load(unit: Unit | undefined): OnLoadResult {
    const blob = (hash: string): Buffer => this.#context.blob(hash);
    const compiled = compiledOf(unit);
    if (!unit) throw new Error("The link asked for a module that it was never given.");
    if (!compiled || compiled.loader === "json")
      return { contents: linkedJson(this.#context, unit, this.#jsonImporters), loader: "json" };
    if (compiled.loader === "asset")
      return { contents: assetModule(unit, this.#context.option(["publicPath"]) as string) };
    if (compiled.loader === "html")
      return { errors: [{ text: `${unit.file} is a page. Make it an entry, or import it with ?raw after its name.` }] };
    const code = blob(compiled.code);
    const contents = compiled.loader === "local-css" ? blankComments(code.toString()) : code;
    return { contents, loader: compiled.loader };
  }
}
