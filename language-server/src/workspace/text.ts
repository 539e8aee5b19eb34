import fs from "node:fs";
import type { Span } from "@culprit/engine/key-ranges";
import { decodeText, ifThere } from "@culprit/engine/system";
import type { Range, TextDocuments } from "vscode-languageserver";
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
