import type { Sentence } from "@culprit/engine/model";
import picocolors from "picocolors";

/** Each function takes raw text, so that nothing can be coloured without being made printable. */
export type Style = Record<"plain" | "bold" | "dim" | "red" | "green" | "yellow" | "cyan", (text: string) => string>;

/** Control characters, and the marks that make a terminal reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** One line of text that can neither move the cursor nor pass for another line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

/** The same for text of several lines. One character stands for one, so that a caret stays under its place. */
export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map((line) => line.replaceAll("\t", " ").replace(UNPRINTABLE, "\ufffd"));
}

/** JSON.stringify lets DEL and the C1 controls through. */
export function printableJson(document: unknown): string {
  return printable(JSON.stringify(document));
}

export function isInteractive(stream: { isTTY?: boolean }, env = process.env): boolean {
  return stream.isTTY === true && env.TERM !== "dumb";
}

export function styleFor(stream: { isTTY?: boolean }, env = process.env): Style {
  const colors = picocolors.createColors(isInteractive(stream, env) && !env.NO_COLOR);
  const paint =
    (name: Exclude<keyof Style, "plain">) =>
    (text: string): string =>
      text === "" ? "" : colors[name](printable(text));
  return {
    plain: printable,
    bold: paint("bold"),
    dim: paint("dim"),
    red: paint("red"),
    green: paint("green"),
    yellow: paint("yellow"),
    cyan: paint("cyan"),
  };
}

export function styledSentence(sentence: Sentence, style: Style): string {
  const paints = { strong: style.bold, code: style.cyan, plain: style.plain };
  return sentence.map((span) => (typeof span === "string" ? span : paints[span.style](span.text))).join("");
}
