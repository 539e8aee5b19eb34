import { type BuildRecord, type Diagnostic, formatCount } from "@culprit/engine/model";
import { printableLines, type Style } from "./style.ts";

const MOST_SHOWN = 20;

/** Warnings, then errors, which so end up nearest the prompt. */
export function diagnosticLines(
  { warnings, errors = [] }: Pick<BuildRecord, "warnings" | "errors">,
  style: Style,
): string[] {
  return [...linesOf(warnings, "warning", style), ...linesOf(errors, "error", style)];
}

function linesOf(diagnostics: Diagnostic[], severity: "error" | "warning", style: Style): string[] {
  const paint = severity === "error" ? style.red : style.yellow;
  const lines = diagnostics.slice(0, MOST_SHOWN).flatMap(({ file, line, column, message, frame }) => {
    // The form that terminals and editors turn into a link.
    const place = file === undefined ? "" : `${style.bold([file, line, column].filter(Boolean).join(":"))}: `;
    const [first, ...more] = printableLines(message);
    const framed = frame === undefined ? [] : printableLines(frame);
    return [
      `${place}${paint(severity)}: ${first}`,
      ...more.map((text) => `  ${text}`),
      ...framed.map(
        (text) => `  ${text.startsWith(">") ? text : /^\s+\|\s+\^$/.test(text) ? paint(text) : style.dim(text)}`,
      ),
      "",
    ];
  });
  const rest = diagnostics.length - MOST_SHOWN;
  return rest > 0 ? [...lines, `And ${formatCount(rest, `more ${severity}`)}; --json lists all.`, ""] : lines;
}
