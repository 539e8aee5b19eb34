import { NODE_REQUIRE } from "../chunks.ts";
import type { Module } from "./graph.ts";
import type { Layout, Part } from "./layout.ts";
import { type Frame, scriptSlot } from "./render.ts";
import { EXTERNAL, RUNTIME } from "./runtime.ts";

export function runtimeFor(isNode: boolean): string {
  return isNode ? `${NODE_REQUIRE}\n${RUNTIME}` : RUNTIME;
}

/** A part names no other file, so an edit renames only its own part, and the entries and pages that lead to it. */
export function partFrame(stem: string): Frame {
  return { stem, head: "export default function (__culprit_define) {\n", tail: "}\n" };
}

export interface EntryFacts {
  stem: string;
  /** The runtime, or an import of it. */
  runtime: string;
  exports: string[];
  classNames: string | undefined;
  indexOf: (part: Part) => number;
}

/** An entry's file hands the runtime its modules and a list of the lazy ones, runs the entry, and exports its names. */
export function entryFrame(entry: Module, layout: Layout, facts: EntryFacts): Frame {
  const quoted = (value: unknown): string => JSON.stringify(value);
  const urlOf = (part: Part): string => `"./${scriptSlot(facts.indexOf(part))}"`;
  const { parts = [], externals = [] } = layout.needs.get(entry) ?? {};
  const imported = parts.filter((part) => !part.isInline);
  const head = [
    entry.wrapper?.shape.hashbang ?? [],
    externals.map(
      ({ key }, index) => `import * as __culprit_external${index} from ${quoted(key.slice(EXTERNAL.length))};`,
    ),
    imported.map((part, index) => `import __culprit_part${index} from ${urlOf(part)};`),
    facts.classNames === undefined ? [] : `import __culprit_styles from "./${facts.classNames}";`,
    facts.runtime,
    "const __culprit_define = __culprit.define;",
  ];

  const [present, files] = [new Set(parts), new Map<Part, number>()];
  const numberOf = (part: Part): number => files.get(part) ?? files.set(part, files.size).size - 1;
  const lazy = (layout.lazy.get(entry) ?? []).map((target) => {
    const needs = layout.needs.get(target);
    const absent = needs?.parts.filter((part) => !present.has(part));
    return [target.key, absent?.map(numberOf), needs?.externals.map(({ key }) => key)];
  });
  const start = `__culprit.start(${quoted(entry.key)}, [${[...files.keys()].map(urlOf).join(", ")}], ${quoted(lazy)});`;
  const names = facts.exports.map((name) => (/^[a-z_$][\w$]*$/i.test(name) ? name : quoted(name)));
  const tail = [
    externals.map(({ key }, index) => `__culprit.provide(${quoted(key)}, __culprit_external${index});`),
    imported.map((_part, index) => `__culprit_part${index}(__culprit_define);`),
    facts.classNames === undefined
      ? []
      : "for (const [key, names] of __culprit_styles) __culprit.provide(key, names, true);",
    names.length === 0
      ? start
      : [
          `const { ${names.map((name, index) => `${name}: __culprit_export${index}`).join(", ")} } = ${start}`,
          `export { ${names.map((name, index) => `__culprit_export${index} as ${name}`).join(", ")} };`,
        ],
  ];
  return { stem: facts.stem, head: `${head.flat().join("\n")}\n`, tail: `${tail.flat().join("\n")}\n` };
}
