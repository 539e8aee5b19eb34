import type { Context } from "../../graph/context.ts";
import { isJsonObject, type KeyPath } from "../../model/index.ts";
import { bestPattern, fillPattern } from "./patterns.ts";

/** How the import is written, which decides the conditions that apply. */
export type Usage = "import" | "require" | "style" | "url";

/**
 * Where `exports` or `imports` sends a subpath. Walks the map key by key, so that an edit to another subpath or to
 * a condition that does not apply redoes nothing.
 */
export function mappedTarget(
  context: Context,
  manifest: string,
  field: "exports" | "imports",
  subpath: string,
  usage: Usage,
): string | undefined {
  // Only `imports` may name another package.
  const isTarget = (value: unknown): value is string =>
    typeof value === "string" && (value.startsWith("./") || (field === "imports" && !/^(\.\.)?\//.test(value)));
  const targetAt = (path: KeyPath): string | null | undefined => {
    const shape = context.key(manifest, path, "shape");
    if (shape === null || isTarget(shape)) return shape;
    if (Array.isArray(shape) && !shape.some(isJsonObject)) return shape.find(isTarget);
    for (const name of context.keyNames(manifest, path)) {
      const target =
        Array.isArray(shape) || conditionHolds(context, name, usage) ? targetAt([...path, name]) : undefined;
      if (target !== undefined) return target;
    }
    return undefined;
  };

  if (context.key(manifest, [field, subpath], "shape") !== undefined) return targetAt([field, subpath]) ?? undefined;
  const names = context.keyNames(manifest, [field]);
  if (field === "exports" && !names.some((name) => name.startsWith("."))) {
    return subpath === "." ? (targetAt([field]) ?? undefined) : undefined;
  }
  const match = bestPattern(names, subpath);
  const target = match && targetAt([field, match.pattern]);
  return match && target && !match.rest.split("/").includes("..") ? fillPattern(target, match.rest) : undefined;
}

function conditionHolds(context: Context, name: string, usage: Usage): boolean {
  switch (name) {
    case "default":
      return true;
    case "import":
      return usage !== "require";
    case "require":
    case "style":
      return usage === name;
    case "module":
      return usage !== "style";
    case "browser":
    case "node":
      return context.option(["platform"]) === name;
    case "development":
    case "production":
      return context.option(["mode"]) === name;
    default:
      return (context.option(["conditions"]) as string[]).includes(name);
  }
}
