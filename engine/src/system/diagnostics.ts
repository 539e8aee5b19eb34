import type { Diagnostic } from "../model/index.ts";
import { maskedLine } from "./secret-text.ts";

/** A fault in the user's code or config. It is a result, kept with its reads; any other error is a bug. */
export class BuildError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics.map(({ file, message }) => (file ? `${file}: ${message}` : message)).join("\n"));
    this.diagnostics = diagnostics;
  }
}

const LINE_BREAK = /\r\n|\r|\n/;
const FRAME_WIDTH = 100;
/** How far outside the frame the name or the prefix may lie that gives a secret away. */
const SECRET_REACH = 4_000;

/** `line` and `column` count from 1. */
export function diagnosticAt(message: string, file: string, text: string, line: number, column: number): Diagnostic {
  const lines = text.split(LINE_BREAK);
  // Minified code has very long lines: show the part around the place.
  const from = Math.max(0, column - FRAME_WIDTH + 20);
  const before = Math.min(from, SECRET_REACH);
  const gutter = String(line + 1).length;
  const row = (number: number): string[] => {
    const around = lines[number - 1]?.slice(from - before, from + FRAME_WIDTH + SECRET_REACH).replaceAll("\t", " ");
    const shown = around && maskedLine(file, around).slice(before, before + FRAME_WIDTH);
    const marker = number === line ? ">" : " ";
    return shown === undefined ? [] : [`${marker} ${String(number).padStart(gutter)} | ${shown}`.trimEnd()];
  };
  const caret = `  ${" ".repeat(gutter)} | ${" ".repeat(Math.max(0, column - 1 - from))}^`;
  return { message, file, line, column, frame: [...row(line - 1), ...row(line), caret, ...row(line + 1)].join("\n") };
}

export function diagnosticAtOffset(message: string, file: string, text: string, offset: number): Diagnostic {
  const { line, column } = lineAndColumnOf(text, offset);
  return diagnosticAt(message, file, text, line, column);
}

/** Both are counted from 1. */
export function lineAndColumnOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(LINE_BREAK);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
