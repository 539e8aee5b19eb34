import type { Context } from "../../../graph/context.ts";
import { isJsonObject, type Json } from "../../../model/index.ts";
import type { App, Dependency, Unit } from "../../crawl.ts";
import { URL_PREFIX } from "../../transform/compiled.ts";
import { type JsonImporters, jsonImportersIn, linkedJson } from "../json.ts";
import { compiledOf, isAssetUnit, isStyleUnit } from "../units.ts";
import { assetModule, assetPath, textModule, urlOf, workerPath } from "../urls.ts";
import { EXTERNAL } from "./runtime.ts";
import { NeedsEsbuild, type Origin, originOf, type Wrapper, wrapperOf } from "./shape.ts";

/** Something that a script can import. */
export interface Module {
  key: string;
  unit?: Unit;
  /** Neither an external nor a stylesheet has them: each is a namespace that the runtime is handed. */
  origin?: Origin;
  wrapper?: Wrapper;
  /** Where its specifiers lead, in the order of its code. */
  statics: Map<string, Module>;
  requires: Map<string, Module>;
  loads: Map<string, Module>;
  /** `sideEffects` lets it be dropped. */
  isPure?: boolean;
  isData?: boolean;
  likeNode?: boolean;
}

export const isExternal = ({ key }: Module): boolean => key.startsWith(EXTERNAL);
export const isStyle = ({ unit }: Module): boolean => isStyleUnit(unit);

/** The scripts that `entries` lead to, with their wrappers, and all that they import. Workers are linked apart. */
export class ModuleGraph {
  readonly modules = new Map<string, Module>();
  readonly entries: Module[];
  readonly #context: Context;
  readonly #app: App;
  readonly #withHashes: (text: string) => string;
  readonly #jsonImporters: JsonImporters;

  /** `withHashes` gives workers their real names. */
  constructor(context: Context, app: App, entries: Unit[], withHashes: (text: string) => string) {
    this.#context = context;
    this.#app = app;
    this.#jsonImporters = jsonImportersIn(app);
    this.#withHashes = withHashes;
    const dependencies = new Map(app.entries.map((each) => [each.target, each]));
    for (const unit of app.units.values()) {
      for (const each of unit.dependencies) {
        if (each.import?.kind === "entry") dependencies.set(each.target, each);
      }
    }
    this.entries = entries.map((unit) => this.#ofUnit(unit, dependencies.get(unit.key)));
    for (const module of this.modules.values()) this.#follow(module);
  }

  #follow(module: Module): void {
    const { unit, wrapper } = module;
    if (!unit || !wrapper) return;
    const imports = new Map<string, Dependency>();
    for (const each of unit.dependencies) {
      const { kind, specifier = "" } = each.import ?? {};
      if (kind === "require")
        module.requires.set(specifier, this.#targetOf(each, wrapper.shape.tried.includes(specifier)));
      else imports.set(kind === "worker" ? URL_PREFIX + specifier : specifier, each);
    }
    for (const specifier of wrapper.shape.statics) {
      const dependency = imports.get(specifier);
      if (!dependency) throw new NeedsEsbuild();
      module.statics.set(specifier, this.#targetOf(dependency));
    }
    for (const specifier of wrapper.shape.loads) {
      // There is none for one in dead code.
      const dependency = imports.get(specifier);
      if (dependency) module.loads.set(specifier, this.#targetOf(dependency));
    }
  }

  #targetOf(dependency: Dependency, mayBeMissing = false): Module {
    const { import: each, resolve, target: key, suffix = "" } = dependency;
    const [specifier, resolution] = [each?.specifier ?? "", resolve?.node.value];
    const target = this.#app.units.get(key ?? "");
    if (each?.kind === "worker") {
      const path = target && (isAssetUnit(target) ? assetPath(target) : this.#withHashes(workerPath(target)));
      return this.#ofText(path === undefined ? specifier : `./${path}${suffix}`);
    }
    if (target) return this.#ofUnit(target, dependency);
    if (resolution?.type === "public") return this.#ofText(urlOf(resolution.file, this.#publicPath()) + suffix);
    if (resolution?.type === "empty")
      return this.#module(`/empty/${specifier}`, () => ({ origin: { text: "exports;", commonJs: true } }));
    // Whether code copes with an import that leads nowhere is for esbuild to say, and JSON needs its attributes.
    if ((resolution?.type === "missing" && !mayBeMissing) || (each?.kind === "import" && specifier.endsWith(".json")))
      throw new NeedsEsbuild();
    return this.#module(
      EXTERNAL + (resolution?.type === "external" ? resolution.specifier + suffix : specifier),
      () => ({}),
    );
  }

  #ofText(value: string): Module {
    return this.#module(`/text/${value}`, () => ({ origin: { text: textModule(value) } }));
  }

  #ofUnit(unit: Unit, dependency: Dependency | undefined): Module {
    return this.#module(unit.key, () => {
      const [compiled, resolution] = [compiledOf(unit), dependency?.resolve?.node.value];
      const { pure: isPure, esm } = resolution?.type === "module" ? resolution : {};
      if (!compiled || compiled.loader === "json") {
        const json = linkedJson(this.#context, unit, this.#jsonImporters);
        return { unit, isPure, isData: true, origin: { text: jsonModule(json) } };
      }
      if (compiled.loader === "asset") return { unit, isPure, origin: { text: assetModule(unit, this.#publicPath()) } };
      if (compiled.loader === "html") throw new NeedsEsbuild();
      if (isStyleUnit(unit)) return { unit, isPure };
      return { unit, isPure, origin: originOf(unit.key, compiled), likeNode: esm ?? /\.m[jt]s$/.test(unit.key) };
    });
  }

  #module(key: string, describe: () => Partial<Module>): Module {
    let module = this.modules.get(key);
    if (module) return module;
    module = { key, statics: new Map(), requires: new Map(), loads: new Map(), ...describe() };
    module.wrapper = module.origin && wrapperOf(this.#context, module.origin);
    if (module.origin && !module.wrapper) throw new NeedsEsbuild();
    this.modules.set(key, module);
    return module;
  }

  #publicPath(): string {
    return this.#context.option(["publicPath"]) as string;
  }
}

function jsonModule(json: string): string {
  const value = JSON.parse(json) as Json;
  const names = isJsonObject(value) ? Object.keys(value).filter((name) => name !== "default") : [];
  const keys = names.map((name, index) => `${JSON.stringify(name)}: key${index}`);
  const exported = names.map((name, index) => `key${index} as ${JSON.stringify(name)}`);
  // In a literal, that key would set the prototype.
  const literal = json.includes('"__proto__"') ? `JSON.parse(${JSON.stringify(json)})` : json;
  const named = names.length > 0 ? ` var { ${keys.join(", ")} } = data; export { ${exported.join(", ")} };` : "";
  // As they are, these two would count as line breaks, and move the maps of the modules below.
  return `var data = ${literal}; export default data;${named}`
    .replaceAll("\u2028", "\\u2028")
    .replaceAll("\u2029", "\\u2029");
}
