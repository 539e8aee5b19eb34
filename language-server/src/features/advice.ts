import { tryParseConfig } from "@culprit/engine/keys";
import { adviceOf, type Cause, type FixEdit, subjectTarget, valueAt } from "@culprit/engine/model";
import { modify } from "jsonc-parser";
import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type Location,
  type TextEdit,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { label } from "../markdown.ts";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";
import { endOfLine, rangeAt, rangeOf, textOf } from "../workspace/text.ts";
import { locate } from "./locate.ts";

/** The needless rebuilds and stale risks of a project's newest build, each on the key or line at fault. */
export function adviceIn(session: Session, project: Project): [uri: string, diagnostic: Diagnostic, cause: Cause][] {
  return (project.latest ? adviceOf(project.latest) : []).map(({ cause, isStale, message }) => {
    const { uri, range } = faultOf(session, project, cause);
    const severity = isStale ? DiagnosticSeverity.Warning : DiagnosticSeverity.Information;
    return [uri, { range, severity, source: "Culprit", code: isStale ? "stale" : "avoidable", message }, cause];
  });
}

function faultOf(session: Session, project: Project, cause: Cause): Location {
  const { at } = cause;
  const document = at && textOf(session.documents, project.uriOf(at.file));
  if (at && document) {
    return { uri: document.uri, range: { ...rangeAt(at.line, at.column), end: endOfLine(document, at.line - 1) } };
  }
  return locate(session, project, subjectTarget(cause)) ?? { uri: project.uriOf("package.json"), range: rangeAt() };
}

export function serveQuickFixes(session: Session): void {
  session.connection.onCodeAction(({ textDocument, context }) => {
    const shown = context.diagnostics.filter(({ source }) => source === "Culprit");
    if (shown.length === 0) return [];
    const actions = new Map<string, CodeAction>();
    for (const project of session.workspace.projects) {
      for (const [uri, { message }, { edit }] of adviceIn(session, project)) {
        const diagnostics = shown.filter((diagnostic) => diagnostic.message === message);
        if (uri !== textDocument.uri || diagnostics.length === 0 || !edit) continue;
        const document = textOf(session.documents, project.uriOf(edit.file));
        const edits = document ? textEditsOf(edit, document) : [];
        if (!document || edits.length === 0) continue;
        const changes = { [document.uri]: edits };
        const action = { title: label(edit.title), kind: CodeActionKind.QuickFix, diagnostics, edit: { changes } };
        actions.set(JSON.stringify(changes), action);
      }
    }
    return [...actions.values()];
  });
}

/** None where the edit is made already, or no longer fits the text. */
function textEditsOf(edit: FixEdit, document: TextDocument): TextEdit[] {
  const text = document.getText();
  const replacing = (start: number, length: number, newText: string): TextEdit => ({
    range: rangeOf(document, { start, end: start + length }),
    newText,
  });
  if (edit.kind === "replace") {
    const start = text.indexOf(edit.find);
    const isMade = edit.replacement.includes(edit.find) && text.includes(edit.replacement);
    const fits = start >= 0 && start === text.lastIndexOf(edit.find) && !isMade;
    return fits ? [replacing(start, edit.find.length, edit.replacement)] : [];
  }
  const parsed = tryParseConfig(edit.file, text);
  if (parsed === undefined || JSON.stringify(valueAt(parsed, edit.path)) === JSON.stringify(edit.value)) return [];
  const parents = edit.path.map((_key, index) => valueAt(parsed, edit.path.slice(0, index)));
  if (parents.some((parent) => parent === null || (parent !== undefined && typeof parent !== "object"))) return [];
  const path = edit.path.map((key, index) => (Array.isArray(parents[index]) ? Number(key) : key));
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.startsWith("\t"), tabSize: indent.length };
  // Formatting rewrites the whole line, which only a new key needs.
  const options = valueAt(parsed, edit.path) === undefined ? { formattingOptions } : {};
  return modify(text, path, edit.value, options).map(({ offset, length, content }) =>
    replacing(offset, length, content),
  );
}
