import fs from "node:fs";
import type { KeyRange, Span } from "@culprit/engine/key-ranges";
import { decodeText, ifThere } from "@culprit/engine/system";
import type { Position, Range, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";

/** The file as the user sees it: the open buffer, or else what is on disk. */
export function textOf(documents: TextDocuments<TextDocument>, uri: string): TextDocument | undefined {
  const open = documents.get(uri);
  if (open) return open;
  const bytes = ifThere(() => fs.readFileSync(URI.parse(uri).fsPath));
  return bytes && TextDocument.create(uri, "", 0, decodeText(bytes));
}

export function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** An empty range at a place that is counted from 1, as in records. */
export function rangeAt(line = 1, column = 1): Range {
  const position = { line: Math.max(0, line - 1), character: Math.max(0, column - 1) };
  return { start: position, end: position };
}

export function endOfLine(document: TextDocument, line: number): Position {
  const start = { line: Math.min(line, document.lineCount - 1), character: 0 };
  const text = document.getText({ start, end: { line: start.line + 1, character: 0 } });
  return { line: start.line, character: text.replace(/\r?\n$/, "").length };
}

/** Where a remark on a key goes: at the end of its line, or after its value where another key follows on that line. */
export function positionBeside(document: TextDocument, keys: readonly KeyRange[], { key, value }: KeyRange): Position {
  const lineEnd = endOfLine(document, document.positionAt(key.start).line);
  const [from, to] = [(value ?? key).end, document.offsetAt(lineEnd)];
  return keys.some((other) => other.key.start >= from && other.key.start < to) ? document.positionAt(from) : lineEnd;
}
