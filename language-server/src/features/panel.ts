import path from "node:path";
import { answerPanelQuery } from "@culprit/engine/model";
import { URI } from "vscode-uri";
import { RECORD_SCHEME } from "../protocol.ts";
import type { Session } from "../session.ts";
import { ExportedRecords } from "../workspace/exported-records.ts";

export function servePanel(session: Session): void {
  const exported = new ExportedRecords();

  session.onRequest("culprit/panelQuery", async ({ project, query }) => {
    const isExported = project.startsWith(`${RECORD_SCHEME}:`);
    return answerPanelQuery(isExported ? await exported.source(project) : session.workspace.project(project), query);
  });
  session.onRequest("culprit/openRecord", async (params) => {
    const file = URI.parse(params.uri);
    if (file.scheme !== "file") throw new Error("Save the record to a disk first.");
    const uri = file.with({ scheme: RECORD_SCHEME }).toString();
    await exported.readAgain(uri);
    return { uri, name: path.basename(file.fsPath) };
  });
}
