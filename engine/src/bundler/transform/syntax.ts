import { type AnyNode, parse, type Program } from "acorn";
import { simple } from "acorn-walk";

/** For esbuild's output only, which always parses. */
export function parseCompiled(code: string): Program {
  const lenient = {
    ecmaVersion: "latest",
    allowHashBang: true,
    allowReturnOutsideFunction: true,
    checkPrivateFields: false,
  } as const;
  try {
    return parse(code, { ...lenient, sourceType: "module" });
  } catch {
    return parse(code, {
      ...lenient,
      sourceType: "script",
      allowImportExportEverywhere: true,
      allowAwaitOutsideFunction: true,
    });
  }
}

export function staticText(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === "Literal" && typeof node.value === "string") return node.value;
  const isPlainTemplate = node?.type === "TemplateLiteral" && node.expressions.length === 0;
  return isPlainTemplate ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

export function propertyName(key: AnyNode, computed: boolean): string | undefined {
  return !computed && key.type === "Identifier" ? key.name : staticText(key);
}

/** esbuild follows both sides of `require(a ? "x" : "y")`. */
export function branchesOf(node: AnyNode): AnyNode[] {
  return node.type === "ConditionalExpression"
    ? [...branchesOf(node.consequent), ...branchesOf(node.alternate)]
    : [node];
}

export function isNamed(node: AnyNode | null | undefined, name: string): boolean {
  return node?.type === "Identifier" && node.name === name;
}

/** The properties of a global that code reads by a dot, by brackets or by destructuring, and whether that is all it does. */
export function propertiesRead(code: string, global: string): { names: string[]; isAll: boolean } {
  let otherUses = 0;
  const names: (string | undefined)[] = [];
  const destructured = (pattern: AnyNode, value: AnyNode | null | undefined): void => {
    if (pattern.type !== "ObjectPattern" || !isNamed(value, global)) return;
    otherUses--;
    for (const property of pattern.properties)
      names.push(property.type === "Property" ? propertyName(property.key, property.computed) : undefined);
  };
  simple(parseCompiled(code), {
    MemberExpression(node) {
      if (!isNamed(node.object, global)) return;
      otherUses--;
      names.push(propertyName(node.property, node.computed));
    },
    Identifier(node) {
      if (node.name === global) otherUses++;
    },
    VariableDeclarator: (node) => destructured(node.id, node.init),
    AssignmentExpression: (node) => destructured(node.left, node.right),
    AssignmentPattern: (node) => destructured(node.left, node.right),
  });
  return { names: names.filter((name) => name !== undefined), isAll: otherUses === 0 && !names.includes(undefined) };
}
