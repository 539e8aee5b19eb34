import type { Diagnostic as Fault } from "@culprit/engine/model";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import type { Session } from "../session.ts";
import type { Project } from "../workspace/project.ts";
import { rangeAt } from "../workspace/text.ts";
import { adviceIn } from "./advice.ts";

type Placed = [uri: string, diagnostic: Diagnostic];

/** Shows the errors, warnings and advice of each project's newest build, wherever that build was started. */
export function serveDiagnostics(session: Session): void {
  const { connection, workspace } = session;
  let published: string[] = [];

  workspace.onHistoryChanged(() => {
    // Apps that share a broken file report the same fault, and it is shown once.
    const byFile = new Map<string, Map<string, Diagnostic>>();
    const all = workspace.projects.flatMap((project) => [...diagnosticsOf(project), ...adviceIn(session, project)]);
    for (const [uri, diagnostic] of all) {
      byFile.set(uri, (byFile.get(uri) ?? new Map<string, Diagnostic>()).set(JSON.stringify(diagnostic), diagnostic));
    }
    for (const uri of new Set([...published, ...byFile.keys()])) {
      void connection.sendDiagnostics({ uri, diagnostics: [...(byFile.get(uri)?.values() ?? [])] });
    }
    published = [...byFile.keys()];
  });
}

function diagnosticsOf(project: Project): Placed[] {
  const place = ({ file, line, column, message }: Fault, severity: DiagnosticSeverity): Placed => [
    // Problems lists by file, so a fault of the whole project goes to its manifest.
    project.uriOf(file ?? "package.json"),
    { range: rangeAt(line, column), severity, source: "Culprit", message },
  ];
  const { errors = [], warnings = [] } = project.latest ?? {};
  return [
    ...errors.map((fault) => place(fault, DiagnosticSeverity.Error)),
    ...warnings.map((fault) => place(fault, DiagnosticSeverity.Warning)),
  ];
}
