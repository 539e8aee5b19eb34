import { compiledOf } from "../units.ts";
import { isExternal, isStyle, type Module } from "./graph.ts";
import { postOrder } from "./post-order.ts";
import type { Row } from "./runtime.ts";
import { type Binding, NeedsEsbuild } from "./shape.ts";

/** Where a name leads. `owner` exports it by name, or may have it once it has run; `source` holds the variable. */
interface Found {
  owner: Module;
  /** The import that `owner` passes on under that name. */
  via?: Binding;
  source: Module;
  local?: string;
}

/** Its exports are known only once it has run. */
const isOpaque = (module: Module): boolean => module.wrapper?.shape.format !== "module";

/** Matches imports with exports, and finds the modules that `sideEffects` lets go. Any doubt is left to esbuild. */
export class Bindings {
  readonly live = new Set<Module>();
  /** Of each stylesheet that is imported for a value: the names that are taken. */
  readonly styleNames = new Map<Module, Set<string>>();
  readonly #whole = new Set<Module>();
  readonly #used = new Set<Binding>();
  readonly #pending: (() => void)[] = [];
  readonly #ownExports = new Map<Module, Map<string, { local: string; via?: Binding }>>();
  readonly #found = new Map<Module, Map<string, Found | undefined | "open">>();

  constructor(modules: Iterable<Module>, entries: Module[]) {
    for (const module of modules) this.#check(module);
    for (const entry of entries) this.#useWhole(entry);
    for (let work; (work = this.#pending.pop());) work();
  }

  /** The imports that it runs first. One that was dropped still has its place, which orders those behind it. */
  after(module: Module): Module[] {
    const isRun = (target: Module): boolean =>
      isExternal(target)
        ? this.live.has(module)
        : !isStyle(target) || (this.styleNames.has(target) && this.live.has(target));
    return [...new Set(module.statics.values())].filter(isRun);
  }

  rowOf(module: Module): Row {
    const keys = (modules: Module[]): string[] => modules.map(({ key }) => key);
    const table = (targets: Map<string, Module>): [string, string][] =>
      [...targets].map(([from, { key }]) => [from, key]);
    const after = unlessEmpty(keys(this.after(module)));
    if (!this.live.has(module)) return { after };
    const imports = (module.wrapper?.shape.bindings ?? []).flatMap((binding): NonNullable<Row["imports"]> => {
      if (!this.#used.has(binding)) return [];
      const [{ local, name }, target] = [binding, targetOf(module, binding.specifier)];
      return [
        name === undefined ? [local, target.key] : [local, (this.#find(target, name)?.owner ?? target).key, name],
      ];
    });
    const exports = this.#whole.has(module) ? this.#exportsOf(module) : [];
    return {
      after,
      imports: unlessEmpty(imports),
      exports: unlessEmpty(exports.map(([name, { owner }]) => [name, owner.key])),
      stars: unlessEmpty(keys(starsOf(module).filter(hasOpaqueNames))),
      requires: unlessEmpty(table(module.requires)),
      loads: unlessEmpty(table(module.loads)),
      commonJs: isOpaque(module) || undefined,
      likeNode: module.likeNode || undefined,
      isData: module.isData || undefined,
    };
  }

  /** An entry's file exports copies, which is exact only for what never changes. */
  entryExports(entry: Module): string[] {
    if (isOpaque(entry)) return entry.wrapper?.shape.format === "commonjs" ? ["default"] : [];
    const exports = this.#exportsOf(entry);
    const mayChange = ({ source, local = "" }: Found): boolean =>
      isExternal(source) || source.wrapper?.shape.assigned.includes(local) === true;
    if (hasOpaqueNames(entry) || exports.some(([, found]) => mayChange(found))) throw new NeedsEsbuild();
    return exports.map(([name]) => name);
  }

  /** All that esbuild would report, in dropped modules too. */
  #check(module: Module): void {
    const shape = module.wrapper?.shape;
    if (!shape) return;
    if (shape.bare.some((specifier) => targetOf(module, specifier).isPure)) throw new NeedsEsbuild();
    if (starsOf(module).some(isStyle)) throw new NeedsEsbuild();
    for (const target of [...module.requires.values(), ...module.loads.values()]) this.#takeFromStyle(target, []);
    const forgives = compiledOf(module.unit)?.loader === "ts";
    for (const { local, specifier, name, properties } of shape.bindings) {
      const target = targetOf(module, specifier);
      const names = name === undefined ? (properties ?? []) : [name];
      this.#takeFromStyle(target, names);
      if (names.every((each) => this.#find(target, each))) continue;
      const mayBeType = forgives && !properties && shape.exports.some(([, exported]) => exported === local);
      if (!mayBeType) throw new NeedsEsbuild();
    }
  }

  #takeFromStyle(target: Module, names: string[]): void {
    if (isStyle(target)) this.styleNames.set(target, new Set([...(this.styleNames.get(target) ?? []), ...names]));
  }

  #ownExportsOf(module: Module): Map<string, { local: string; via?: Binding }> {
    let own = this.#ownExports.get(module);
    if (!own) {
      const { bindings = [], exports = [] } = module.wrapper?.shape ?? {};
      const imports = new Map(bindings.map((each) => [each.local, each]));
      own = new Map(exports.map(([name, local]) => [name, { local, via: imports.get(local) }]));
      this.#ownExports.set(module, own);
    }
    return own;
  }

  #find(module: Module, name: string): Found | undefined {
    let known = this.#found.get(module);
    if (!known) this.#found.set(module, (known = new Map<string, Found | undefined | "open">()));
    if (!known.has(name)) known.set(name, "open").set(name, this.#search(module, name));
    const found = known.get(name);
    if (found === "open") throw new NeedsEsbuild();
    return found;
  }

  #search(module: Module, name: string): Found | undefined {
    if (module.wrapper?.shape.format === "script" && name !== "default") return undefined;
    if (isOpaque(module)) return { owner: module, source: module };
    const own = this.#ownExportsOf(module).get(name);
    if (own?.via?.name !== undefined) {
      const found = this.#find(targetOf(module, own.via.specifier), own.via.name);
      return found && { ...found, owner: module, via: own.via };
    }
    if (own) return { owner: module, source: module, ...own };
    const owners = name === "default" ? [] : this.#starredWith(module, name);
    const [first, ...others] = owners.map((owner) => this.#find(owner, name));
    if (others.some((other) => other?.source !== first?.source || other?.local !== first?.local))
      throw new NeedsEsbuild();
    return owners.length === 0 && hasOpaqueNames(module) ? { owner: module, source: module } : first;
  }

  /** The modules behind `export *` that export a name themselves. Each hides those behind it. */
  #starredWith(module: Module, name: string): Module[] {
    const has = (each: Module): boolean => this.#ownExportsOf(each).has(name);
    const reached = new Set([module]);
    for (const each of reached) if (!has(each)) for (const star of starsOf(each)) reached.add(star);
    return [...reached].filter(has);
  }

  #exportsOf(module: Module): [string, Found][] {
    const names = postOrder([module], starsOf).flatMap((each) =>
      [...this.#ownExportsOf(each).keys()].filter((name) => each === module || name !== "default"),
    );
    return [...new Set(names)].sort().flatMap((name): [string, Found][] => {
      const found = this.#find(module, name);
      return found ? [[name, found]] : [];
    });
  }

  #keep(module: Module): void {
    if (this.live.has(module)) return;
    this.live.add(module);
    this.#pending.push(() => {
      for (const target of module.statics.values()) if (!target.isPure) this.#keep(target);
      const taken = [...module.requires.values(), ...module.loads.values(), ...starsOf(module).filter(hasOpaqueNames)];
      for (const target of taken) this.#useWhole(target);
      for (const binding of module.wrapper?.shape.bindings ?? []) if (binding.properties) this.#use(module, binding);
    });
  }

  #use(module: Module, binding: Binding): void {
    if (this.#used.has(binding)) return;
    this.#used.add(binding);
    const target = targetOf(module, binding.specifier);
    const found = binding.name === undefined ? undefined : this.#find(target, binding.name);
    if (found) this.#useFound(found);
    else this.#useWhole(target);
  }

  #useFound({ owner, via }: Found): void {
    this.#keep(owner);
    if (via) this.#use(owner, via);
  }

  #useWhole(module: Module): void {
    if (this.#whole.has(module)) return;
    this.#whole.add(module);
    this.#keep(module);
    this.#pending.push(() => {
      for (const [, found] of this.#exportsOf(module)) this.#useFound(found);
    });
  }
}

function targetOf(module: Module, specifier: string): Module {
  return module.statics.get(specifier) as Module;
}

function starsOf(module: Module): Module[] {
  return module.wrapper?.shape.stars.map((specifier) => targetOf(module, specifier)) ?? [];
}

function hasOpaqueNames(module: Module): boolean {
  return postOrder([module], starsOf).some((each) => isOpaque(each) && each.wrapper?.shape.format !== "script");
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
