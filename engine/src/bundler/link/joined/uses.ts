import type { AnyNode, Identifier, Program } from "acorn";
import { ancestor } from "acorn-walk";
import { branchesOf, isNamed, propertyName, staticText } from "../../transform/syntax.ts";
import type { Splice } from "./splice.ts";

/** What a module's code does with names. */
export interface Uses {
  /** The imports that it reads, each with the properties that it reads of them. */
  read: Map<string, Set<string>>;
  assigned: Set<string>;
  /** The specifiers of its `import()`s. */
  loads: string[];
  /** For each specifier that it requires: whether it does so only inside `try`. */
  isTried: Map<string, boolean>;
  /** It mentions `module` or `exports`, or has a `this` or a `return` outside any function. */
  likeCommonJs: boolean;
  /** It does something that a wrapper cannot do exactly. */
  isUnfit: boolean;
  splices: Splice[];
}

/**
 * Points each use of an import at `__imports`, and each `import()` at `__load`. No scopes are tracked: esbuild has
 * renamed whatever would shadow an import, and where it has not, the module is unfit.
 */
export function usesIn(program: Program, imported: ReadonlyMap<string, { isNamespace: boolean }>): Uses {
  const uses: Uses = {
    read: new Map(),
    assigned: new Set(),
    loads: [],
    isTried: new Map(),
    likeCommonJs: false,
    isUnfit: false,
    splices: [],
  };
  const awaits = (ancestors: AnyNode[]): void => {
    if (!ancestors.some((node) => "params" in node)) uses.isUnfit = true;
  };
  const written = (node: Identifier, isAssigned: boolean): void => {
    if (imported.has(node.name)) uses.isUnfit = true;
    if (isAssigned) uses.assigned.add(node.name);
  };
  const read = (node: Identifier, parent: AnyNode | undefined, above: AnyNode | undefined): void => {
    const { name, start, end } = node;
    if (name === "module" || name === "exports") uses.likeCommonJs = true;
    if (name === "eval" && parent?.type === "CallExpression" && imported.size > 0) uses.isUnfit = true;
    if (parent?.type === "UpdateExpression") written(node, true);
    const binding = imported.get(name);
    if (!binding) return;
    const properties = uses.read.get(name) ?? new Set();
    uses.read.set(name, properties);
    if (binding.isNamespace && parent?.type === "MemberExpression" && parent.object === node) {
      const property = propertyName(parent.property, parent.computed);
      if (property !== undefined) properties.add(property);
      if (above?.type === "AssignmentExpression" && above.left === parent) uses.isUnfit = true;
    }
    const isCalled =
      (parent?.type === "CallExpression" && parent.callee === node) ||
      (parent?.type === "TaggedTemplateExpression" && parent.tag === node);
    const isShorthand = parent?.type === "Property" && parent.shorthand;
    const text = `__imports.${name}`;
    // Called as a method, it would get `__imports` for its `this`.
    uses.splices.push({ start, end, text: isCalled ? `(0, ${text})` : isShorthand ? `${name}: ${text}` : text });
  };

  ancestor(program, {
    Identifier: (node, _state, ancestors) => read(node, ancestors.at(-2), ancestors.at(-3)),
    Pattern(node, _state, ancestors) {
      if (node.type !== "Identifier") return;
      const owner = ancestors.findLast((each) => each !== node && !/Pattern$|^Property$|^RestElement$/.test(each.type));
      written(node, /^(AssignmentExpression|For(In|Of)Statement)$/.test(owner?.type ?? ""));
    },
    ImportExpression(node) {
      const specifiers = branchesOf(node.source).flatMap((each) => staticText(each) ?? []);
      if (specifiers.length === 0) return;
      if (node.options && !specifiers.every((each) => each.endsWith(".json"))) uses.isUnfit = true;
      uses.loads.push(...specifiers);
      uses.splices.push({ start: node.start, end: node.start + "import".length, text: "__load" });
    },
    CallExpression({ callee, arguments: [first] }, _state, ancestors) {
      const specifier = isNamed(callee, "require") ? staticText(first) : undefined;
      if (specifier !== undefined)
        uses.isTried.set(specifier, uses.isTried.get(specifier) !== false && isInTry(ancestors));
      if (callee.type !== "MemberExpression" || !isNamed(callee.object, "module")) return;
      if (propertyName(callee.property, callee.computed) === "require")
        uses.splices.push({ start: callee.start, end: callee.end, text: "require" });
    },
    AwaitExpression: (_node, _state, ancestors) => awaits(ancestors),
    ForOfStatement(node, _state, ancestors) {
      if (node.await) awaits(ancestors);
    },
    VariableDeclaration({ kind }, _state, ancestors) {
      if (kind === "await using") awaits(ancestors);
      if (kind === "using" && ancestors.length === 2) uses.isUnfit = true;
    },
    ThisExpression(_node, _state, ancestors) {
      uses.likeCommonJs ||= !ancestors.some(({ type }) => /^(Function|Class)/.test(type));
    },
    ReturnStatement(_node, _state, ancestors) {
      uses.likeCommonJs ||= !ancestors.some((node) => "params" in node);
    },
  });
  return uses;
}

function isInTry(ancestors: AnyNode[]): boolean {
  const inFunction = ancestors.slice(ancestors.findLastIndex((node) => "params" in node) + 1);
  return inFunction.some((node, index) => node.type === "TryStatement" && inFunction[index + 1] === node.block);
}
