import type { AnyNode, ExportNamedDeclaration, ImportDeclaration } from "acorn";
import { ancestor, simple } from "acorn-walk";
import MagicString from "magic-string";
import type { Context } from "../../graph/context.ts";
import { type Import, isRemote, type Script, type Source, URL_PREFIX } from "./compiled.ts";
import { edited } from "./edits.ts";
import { expandMetaGlob, expandPattern, type Rewriter } from "./globs.ts";
import { branchesOf, isNamed, parseCompiled, propertyName, staticText } from "./syntax.ts";

/** Finds every import of a compiled script, and rewrites those that the link could not follow by itself. */
export function scanImports(context: Context, source: Source, { code, map }: Script): Script & { imports: Import[] } {
  const imports: Import[] = [];
  const text = new MagicString(code);
  const hoisted: string[] = [];
  const rewriter: Rewriter = {
    context,
    source,
    text,
    imports,
    hoist(clause, specifier) {
      const name = `__culprit_import_${hoisted.length}`;
      hoisted.push(`import ${clause(name)} from ${JSON.stringify(specifier)};\n`);
      return name;
    },
  };
  const called = (
    call: AnyNode,
    argument: AnyNode | undefined,
    kind: "import" | "require",
    ancestors: AnyNode[],
  ): void => {
    if (!argument || isDead(ancestors)) return;
    const optional = isGuarded(ancestors) ? { optional: true as const } : {};
    for (const each of branchesOf(argument)) {
      const specifier = staticText(each);
      if (specifier !== undefined) imports.push({ specifier, kind, ...optional });
      else if (each === argument) expandPattern(rewriter, call, argument, kind);
    }
  };
  const declared = (node: ImportDeclaration | ExportNamedDeclaration): void => {
    const specifier = staticText(node.source);
    const names = specifier?.endsWith(".json") ? namesIn(node) : undefined;
    if (specifier !== undefined) imports.push({ specifier, kind: "import", ...(names && { names }) });
  };

  ancestor(parseCompiled(code), {
    ImportDeclaration: declared,
    ExportNamedDeclaration: declared,
    ExportAllDeclaration: (node) => void imports.push({ specifier: String(node.source.value), kind: "import" }),
    ImportExpression: (node, _state, ancestors) => called(node, node.source, "import", ancestors),
    CallExpression(node, _state, ancestors) {
      if (isRequire(node.callee) && node.arguments.length === 1 && !ancestors.some(declaresRequire))
        called(node, node.arguments[0], "require", ancestors);
      else if (isMeta(node.callee, "glob")) expandMetaGlob(rewriter, node);
    },
    NewExpression(node, _state, ancestors) {
      const [first, base] = node.arguments;
      const url = isNamed(node.callee, "URL") && isMeta(base, "url") ? staticText(first) : undefined;
      if (!first || url === undefined || isRemote(url) || isFolder(url) || isDead(ancestors)) return;
      imports.push({ specifier: url, kind: "worker", optional: true });
      text.overwrite(
        first.start,
        first.end,
        rewriter.hoist((name) => name, URL_PREFIX + url),
      );
    },
  });

  if (hoisted.length > 0) text.appendLeft(code.startsWith("#!") ? code.indexOf("\n") + 1 : 0, hoisted.join(""));
  return { ...edited({ code, map }, text, source.file), imports };
}

function isRequire(callee: AnyNode): boolean {
  if (callee.type !== "MemberExpression") return isNamed(callee, "require");
  return isNamed(callee.object, "module") && propertyName(callee.property, callee.computed) === "require";
}

function isFolder(url: string): boolean {
  return /(^|\/)\.{0,2}$/.test(url);
}

/** A `require` of the module's own making is an ordinary function. */
function declaresRequire(node: AnyNode): boolean {
  if ("params" in node) return node.params.some((parameter) => isNamed(parameter, "require"));
  if (node.type !== "Program" && node.type !== "BlockStatement") return false;
  return node.body.some((each) =>
    each.type === "VariableDeclaration"
      ? // CommonJS already has a `require`, which a `var` at its top only declares again.
        (each.kind !== "var" || node.type !== "Program") && each.declarations.some(({ id }) => isNamed(id, "require"))
      : each.type === "FunctionDeclaration" && isNamed(each.id, "require"),
  );
}

function isMeta(node: AnyNode | undefined, property: string): boolean {
  if (node?.type !== "MemberExpression" || node.object.type !== "MetaProperty") return false;
  return propertyName(node.property, node.computed) === property;
}

/** All the names that a compiled script takes from a module; undefined where it takes the whole. */
export function namesTaken(code: string, specifier: string): string[] | undefined {
  const taken: (string[] | undefined)[] = [];
  const declared = (node: ImportDeclaration | ExportNamedDeclaration): void => {
    if (staticText(node.source) === specifier) taken.push(namesIn(node));
  };
  const whole = ({ source }: { source: AnyNode }): void => {
    if (branchesOf(source).some((each) => staticText(each) === specifier)) taken.push(undefined);
  };
  simple(parseCompiled(code), {
    ImportDeclaration: declared,
    ExportNamedDeclaration: declared,
    ExportAllDeclaration: whole,
    ImportExpression: whole,
  });
  return taken.length > 0 && taken.every((names) => names !== undefined) ? taken.flat() : undefined;
}

/** Undefined where the whole module is taken. */
function namesIn({ specifiers }: ImportDeclaration | ExportNamedDeclaration): string[] | undefined {
  const names = specifiers.map((each) =>
    each.type === "ImportSpecifier"
      ? propertyName(each.imported, false)
      : each.type === "ExportSpecifier"
        ? propertyName(each.local, false)
        : undefined,
  );
  return names.length > 0 && names.every((name): name is string => name !== undefined && name !== "default")
    ? names
    : undefined;
}

/** Defines leave tests such as `if (false)` behind. What they rule out is never compiled. */
function isDead(ancestors: AnyNode[]): boolean {
  return ancestors.some((node, index) => {
    const child = ancestors[index + 1];
    if (node.type === "IfStatement" || node.type === "ConditionalExpression") {
      const truth = truthOf(node.test);
      return (
        truth !== undefined &&
        child === (truth ? node.alternate : node.consequent) &&
        !holdsFunction(ancestors.slice(index))
      );
    }
    if (node.type !== "LogicalExpression" || node.operator === "??") return false;
    return child === node.right && truthOf(node.left) === (node.operator === "||");
  });
}

/** A function declared in a dead block is hoisted out of it. */
function holdsFunction(ancestors: AnyNode[]): boolean {
  return ancestors.some((node) => node.type === "FunctionDeclaration");
}

function truthOf(node: AnyNode): boolean | undefined {
  if (node.type === "Literal") return node.regex ? undefined : Boolean(node.value);
  // An unset variable is `void 0`.
  return node.type === "UnaryExpression" && node.operator === "void" && node.argument.type === "Literal"
    ? false
    : undefined;
}

/** Inside `try`, followed by `.catch`, or under a condition. The link has the last word. */
function isGuarded(ancestors: AnyNode[]): boolean {
  return ancestors.some((node, index) => {
    if (node.type === "TryStatement") return ancestors[index + 1] === node.block;
    if (node.type === "MemberExpression")
      return ["catch", "then"].includes(propertyName(node.property, node.computed) ?? "");
    return node.type === "IfStatement" || node.type === "ConditionalExpression" || node.type === "LogicalExpression";
  });
}
