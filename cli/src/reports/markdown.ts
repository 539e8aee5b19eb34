// A forge links mentions, issue numbers and addresses even where they are escaped. Only a code span keeps them text.
import {
  type BuildRecord,
  type Cause,
  type CauseGroup,
  comparisonTitle,
  type ComparisonView,
  describeAllIgnored,
  describeOrigin,
  describeOutputs,
  describePhases,
  describeSubject,
  describeVerdict,
  type Diagnostic,
  formatCount,
  formatMs,
  formatNumber,
  groupCauses,
  headline,
  markdownCode,
  sayChange,
  type Sentence,
  shorten,
  shortName,
  unitOf,
} from "@culprit/engine/model";
import { limited } from "../terminal/report.ts";
import { printable } from "../terminal/style.ts";

/** A forge limits the length of a comment. */
const LONGEST_NAME = 140;
const LONGEST_PROSE = 400;

const PLAIN_WORD = /^\(?(?:[\p{L}']+(?:-\p{L}+)*|\d+(?:[.,]\d+)*%?|[→›])\)?[.,:;]?$/u;

const code = (text: string): string => markdownCode(shorten(printable(text), LONGEST_NAME));

/** Every word that is more than a word or a number becomes code. Never put it at the start of a list item. */
function prose(text: string): string {
  const words = shorten(printable(text.replace(/\s+/g, " ")), LONGEST_PROSE);
  return words.replace(/\S+/g, (word) => (PLAIN_WORD.test(word) ? word : codeWord(word)));
}

/** The sentence's punctuation stays outside the span. A bracket that the word opens and closes is its own. */
function codeWord(word: string): string {
  const [, opening = "", core = word, closing = ""] =
    /^(\(?)([^()]+?)(\)?[.,:;]?)$/.exec(word) ?? /^()(.+?)([.,:;]?)$/.exec(word) ?? [];
  return `${opening}${markdownCode(core)}${closing}`;
}

function said(sentence: Sentence): string {
  return sentence
    .map((span) => (typeof span === "string" ? span : (span.style === "plain" ? prose : code)(span.text)))
    .join("");
}

function section(heading: string, items: string[]): string[] {
  return items.length === 0 ? [] : ["", `**${heading}**`, "", ...items.map((item) => `- ${item}`)];
}

export function buildMarkdown(record: BuildRecord): string[] {
  const unit = unitOf(record.tool);
  const withFix = (line: string, { fix }: Cause): string =>
    fix === undefined ? line : `${line}\n  - Fix: ${prose(fix)}`;
  const change = (cause: Cause): string => `${code(describeSubject(cause))} ${said(sayChange(cause))}`.trimEnd();
  const causeItem = ({ title, causes, moduleCount, costMs }: CauseGroup): string => {
    const cost = `(${formatCount(moduleCount, unit)}, ${prose(formatMs(costMs))})`;
    const [only] = causes;
    if (!only || causes.length > 1)
      return `${code(title)} ${cost}: ${limited(
        causes.map((cause) => code(shortName(cause))),
        3,
      ).join(", ")}`;
    return withFix(`${change(only)} ${cost}${only.verdict === "needed" ? "" : `, **${describeVerdict(only)}**`}`, only);
  };
  const staleItem = (risk: Cause): string =>
    withFix(`${change(risk)} (${formatCount(risk.modules.length, unit)})`, risk);
  const problemItem = ({ file, line, message }: Diagnostic): string =>
    `${file === undefined ? "" : `${code([file, line].filter(Boolean).join(":"))} `}${code(message.replace(/\s+/g, " "))}`;
  const notes = [describeOrigin(record), describePhases(record), describeOutputs(record)].filter(
    (note) => note !== undefined,
  );
  return [
    `### ${prose(headline(record))}`,
    ...section("Errors", limited((record.errors ?? []).map(problemItem), 5)),
    ...section("Causes", groupCauses(record.causes, 10).map(causeItem)),
    ...section("May be stale", limited(record.stale.map(staleItem), 5)),
    ...section("Warnings", limited(record.warnings.map(problemItem), 5)),
    ...section("No effect", limited(describeAllIgnored(record.ignored).map(code), 5)),
    "",
    `${notes.map(prose).join(". ")}.`,
  ];
}

export function comparisonMarkdown(view: ComparisonView): string[] {
  return [
    `### ${prose(comparisonTitle(view))}`,
    ...view.caveats.flatMap((caveat) => ["", `> ${prose(caveat)}`]),
    ...view.sections.flatMap(({ heading, rows: { items, more } }) =>
      section(heading, [
        ...items.map(({ name, difference }) => `${code(name)} ${said(difference)}`),
        ...(more > 0 ? [`and ${formatNumber(more)} more`] : []),
      ]),
    ),
    "",
    `${view.facts.map(({ name, values }) => `${name}: ${prose(values.join(" → "))}`).join(". ")}.`,
  ];
}
