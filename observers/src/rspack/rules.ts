import type { Json } from "@culprit/engine/model";
import { withSlashes } from "@culprit/engine/paths";

interface LoaderUse {
  /** As Rspack names it: `rules[2].use[0]`, whichever way the config spells the rule. */
  ident: string;
  loader: string;
  path: string[];
}

const usesByOptions = new WeakMap<object, LoaderUse[]>();

/**
 * Where a loader's options are written. A cached module keeps the place that its rule had when it was resolved, so
 * where that place holds another loader now, the only rule with this one is meant.
 */
export function optionsPathOf(options: Json, file: string, ident: string | undefined): string[] | undefined {
  if (ident === undefined || !isObject(options)) return undefined;
  const uses = usesByOptions.get(options) ?? usesIn(options.module, ["module"], "ruleSet[1]");
  usesByOptions.set(options, uses);
  const fitting = uses.filter(({ loader }) => withSlashes(file).includes(loader.replace(/^(\.\.?\/)+/, "")));
  return (
    uses.find((use) => use.ident === ident && fitting.includes(use)) ?? (fitting.length === 1 ? fitting[0] : undefined)
  )?.path;
}

function usesIn(rule: Json | undefined, path: string[], ident: string): LoaderUse[] {
  if (!isObject(rule)) return [];
  const written: [Json | undefined, string[]][] = Array.isArray(rule.use)
    ? rule.use.map((use, index) => [use, ["use", String(index)]])
    : [rule.use === undefined ? [rule, []] : [rule.use, ["use"]]];
  const own = written.flatMap(([use, place], index) =>
    isObject(use) && typeof use.loader === "string" && use.options !== undefined
      ? [
          {
            ident: `${ident}.use[${index}]`,
            loader: withSlashes(use.loader),
            path: [...path, ...place, "options"],
          },
        ]
      : [],
  );
  const nested = ["rules", "oneOf"].flatMap((key) =>
    [rule[key]]
      .flat()
      .flatMap((inner, index) => usesIn(inner, [...path, key, String(index)], `${ident}.${key}[${index}]`)),
  );
  return [...own, ...nested];
}

function isObject(value: Json | undefined): value is Record<string, Json> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
