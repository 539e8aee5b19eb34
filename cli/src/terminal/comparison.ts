import { comparisonTitle, type ComparisonView, formatNumber } from "@culprit/engine/model";
import { type Style, styledSentence } from "./style.ts";

const WIDEST_NAME = 44;

export function comparisonLines(view: ComparisonView, style: Style): string[] {
  const names = view.sections.flatMap(({ rows }) => rows.items.map(({ name }) => name.length));
  const width = Math.min(WIDEST_NAME, Math.max(0, ...names));
  return [
    style.bold(comparisonTitle(view)),
    ...view.caveats.map((caveat) => style.yellow(`  ${caveat}`)),
    ...view.sections.flatMap(({ heading, rows: { items, more } }) => [
      `  ${style.bold(heading)}`,
      ...items.map(
        ({ name, difference }) => `    ${style.cyan(name.padEnd(width))}   ${styledSentence(difference, style)}`,
      ),
      ...(more > 0 ? [style.dim(`    and ${formatNumber(more)} more: --json lists them`)] : []),
    ]),
    ...view.facts.map(({ name, values }) => style.dim(`  ${name}: ${values.join(" → ")}`)),
  ];
}
