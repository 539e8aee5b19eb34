import { type AnyNode, type Declaration, type ModuleDeclaration, parse, type Pattern, type Program } from "acorn";
import type { Script } from "../../transform/compiled.ts";
import { propertyName } from "../../transform/syntax.ts";
import type { Binding, Shape, Wrapper } from "./shape.ts";
import { type Splice, spliced } from "./splice.ts";
import { usesIn } from "./uses.ts";

const DEFAULT = "__default_export";
const OUR_NAMES = /\b(__imports|__load|__default_export|__culprit)\b/;
/** They would move the maps of the modules below. */
const RARE_LINE_BREAKS = /[\u2028\u2029]|\r(?!\n)/;
const PARAMETERS = ["exports", "module", "require"];

/**
 * Makes a compiled script into a function for the runtime. An ES module becomes a generator, which hands over its
 * exports before it runs, so that a cycle finds its hoisted functions. Undefined where that would not be exact.
 */
export function wrap(script: Script, isCommonJs: boolean): Wrapper | undefined {
  const program =
    OUR_NAMES.test(script.code) || RARE_LINE_BREAKS.test(script.code)
      ? undefined
      : parseStrictly(script.code, isCommonJs);
  if (!program) return undefined;
  const top = new TopLevel(script.code);
  if (!isCommonJs) for (const statement of program.body) top.add(statement);
  const locals = top.bindings.flatMap(({ local, name }) =>
    local.startsWith("<") ? [] : [[local, { isNamespace: name === undefined }] as const],
  );
  const uses = usesIn(program, new Map(locals));
  const hasExports = program.body.some(({ type }) => type.startsWith("Export"));
  const isMixed = !isCommonJs && !hasExports && top.statics.size > 0 && uses.likeCommonJs;
  const redeclares = isCommonJs && program.body.flatMap(lexicalNames).some((name) => PARAMETERS.includes(name));
  if (uses.isUnfit || top.isUnfit || isMixed || redeclares) return undefined;
  // esbuild's link refuses that, and a `var` would let it pass.
  if (top.constants.some((name) => uses.assigned.has(name))) return undefined;

  const hashbang = /^#!.*/.exec(script.code)?.[0];
  if (hashbang) top.blank(0, hashbang.length);
  const shape: Shape = {
    format: !isCommonJs ? "module" : uses.likeCommonJs ? "commonjs" : "script",
    statics: [...top.statics],
    bare: top.bare,
    stars: top.stars,
    loads: [...new Set(uses.loads)],
    tried: [...uses.isTried].flatMap(([specifier, isTried]) => (isTried ? specifier : [])),
    bindings: top.bindings.map((each) => {
      const properties = uses.read.get(each.local);
      return properties ? { ...each, properties: [...properties].sort() } : each;
    }),
    exports: top.exports,
    assigned: top.exports.map(([, local]) => local).filter((local) => uses.assigned.has(local)),
    hashbang,
  };
  const imported = new Set(top.bindings.map(({ local }) => local));
  const getters = top.exports.map(
    ([name, local]) => `[${JSON.stringify(name)}, () => ${imported.has(local) ? `__imports["${local}"]` : local}]`,
  );
  const opening = isCommonJs
    ? "function (exports, module, require, __load) {"
    : `function* (__imports, require, __load) { yield [${getters.join(", ")}];`;
  const { code, map } = spliced(script, [...top.splices, ...uses.splices]);
  return { shape, code: `${opening}\n${code}\n}`, map };
}

/** Both links give ES modules, where all code is strict. */
function parseStrictly(code: string, isCommonJs: boolean): Program | undefined {
  try {
    return parse(code, { ecmaVersion: "latest", sourceType: "module", allowReturnOutsideFunction: isCommonJs });
  } catch {
    return undefined;
  }
}

/** Takes the imports and exports out of an ES module's statements. */
class TopLevel {
  readonly statics = new Set<string>();
  readonly bare: string[] = [];
  readonly stars: string[] = [];
  readonly bindings: Binding[] = [];
  readonly exports: [name: string, local: string][] = [];
  readonly constants: string[] = [];
  readonly splices: Splice[] = [];
  isUnfit = false;
  readonly #code: string;

  constructor(code: string) {
    this.#code = code;
  }

  add(node: Program["body"][number]): void {
    if (node.type === "ExportDefaultDeclaration") return this.#addDefault(node);
    if (node.type === "ExportNamedDeclaration" && node.declaration) {
      this.blank(node.start, node.declaration.start);
      for (const name of namesDeclared(node.declaration)) this.exports.push([name, name]);
      return this.#hoist(node.declaration);
    }
    if (
      node.type !== "ImportDeclaration" &&
      node.type !== "ExportNamedDeclaration" &&
      node.type !== "ExportAllDeclaration"
    )
      return this.#hoist(node);

    this.blank(node.start, node.end);
    const specifier = node.source ? String(node.source.value) : undefined;
    if (specifier === undefined) {
      for (const each of node.type === "ExportNamedDeclaration" ? node.specifiers : [])
        this.exports.push([nameOf(each.exported), nameOf(each.local)]);
      return;
    }
    this.statics.add(specifier);
    if (node.attributes.length > 0 && !specifier.endsWith(".json")) this.isUnfit = true;
    if (node.type === "ImportDeclaration") {
      if (node.specifiers.length === 0) this.bare.push(specifier);
      for (const each of node.specifiers) {
        const unnamed = each.type === "ImportDefaultSpecifier" ? "default" : undefined;
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : unnamed;
        this.bindings.push({ local: each.local.name, specifier, name });
      }
    } else if (node.type === "ExportNamedDeclaration") {
      for (const each of node.specifiers) this.#reExport(nameOf(each.exported), specifier, nameOf(each.local));
    } else if (node.exported) this.#reExport(nameOf(node.exported), specifier, undefined);
    else this.stars.push(specifier);
  }

  /** Removes all but the line breaks. */
  blank(start: number, end: number): void {
    for (const line of this.#code.slice(start, end).split("\n")) {
      this.splices.push({ start, end: start + line.length, text: "" });
      start += line.length + 1;
    }
  }

  #insert(at: number, text: string): void {
    this.splices.push({ start: at, end: at, text });
  }

  /** It is an import under a name that no code can have, and an export of that. */
  #reExport(exported: string, specifier: string, name: string | undefined): void {
    const local = `<${this.bindings.length}>`;
    this.bindings.push({ local, specifier, name });
    this.exports.push([exported, local]);
  }

  #addDefault({ start, end, declaration }: Extract<ModuleDeclaration, { type: "ExportDefaultDeclaration" }>): void {
    const keywordsEnd = start + "export default".length;
    const isDeclared = declaration.type === "FunctionDeclaration" || declaration.type === "ClassDeclaration";
    this.exports.push(["default", (isDeclared && declaration.id?.name) || DEFAULT]);
    this.blank(start, keywordsEnd);
    if (isDeclared && declaration.id) this.#hoist(declaration);
    else if (declaration.type === "FunctionDeclaration")
      this.#insert(this.#code.indexOf("(", declaration.start), ` ${DEFAULT}`);
    else {
      this.#insert(keywordsEnd, `var ${DEFAULT} =`);
      if (isDeclared) this.#insert(end, ";");
    }
  }

  /** As in esbuild's link, a cycle that comes too early sees `undefined`, not an error. */
  #hoist(node: AnyNode): void {
    if (node.type === "ClassDeclaration" && node.id) {
      this.#insert(node.start, `var ${node.id.name} = `);
      this.#insert(node.end, ";");
    } else if (node.type === "VariableDeclaration" && (node.kind === "const" || node.kind === "let")) {
      if (node.kind === "const") this.constants.push(...namesDeclared(node));
      this.splices.push({ start: node.start, end: node.start + node.kind.length, text: "var" });
    }
  }
}

function nameOf(node: AnyNode): string {
  return propertyName(node, false) ?? "";
}

function lexicalNames(node: AnyNode): string[] {
  const isLexical = node.type === "ClassDeclaration" || (node.type === "VariableDeclaration" && node.kind !== "var");
  return isLexical ? namesDeclared(node as Declaration) : [];
}

function namesDeclared(node: Declaration): string[] {
  return node.type === "VariableDeclaration" ? node.declarations.flatMap(({ id }) => namesBound(id)) : [node.id.name];
}

function namesBound(pattern: Pattern | null): string[] {
  if (pattern?.type === "ObjectPattern")
    return pattern.properties.flatMap((each) => namesBound(each.type === "Property" ? each.value : each));
  if (pattern?.type === "ArrayPattern") return pattern.elements.flatMap(namesBound);
  if (pattern?.type === "RestElement") return namesBound(pattern.argument);
  if (pattern?.type === "AssignmentPattern") return namesBound(pattern.left);
  return pattern?.type === "Identifier" ? [pattern.name] : [];
}
