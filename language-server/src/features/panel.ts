import { answerPanelQuery, exportedSource, type RecordSource } from "@culprit/engine/model";
import { URI } from "vscode-uri";
import { RECORD_SCHEME } from "../protocol.ts";
import type { Session } from "../session.ts";
import { ExportedRecords } from "../workspace/exported-records.ts";

export function servePanel(session: Session): void {
  const exported = new ExportedRecords();

  /** A record's address has in its query the project whose builds it is compared with, if any. */
  async function sourceOf(uri: string): Promise<RecordSource> {
    if (!uri.startsWith(`${RECORD_SCHEME}:`)) return session.workspace.project(uri);
    const other = await exported.get(uri);
    const { query } = URI.parse(uri);
    if (query === "") return exportedSource(other.record);
    const project = session.workspace.project(Buffer.from(query, "base64url").toString());
    return { isExported: true, other, records: () => project.records(), detailed: (id) => project.detailed(id) };
  }

  session.onRequest("culprit/panelQuery", async ({ project, query }) =>
    answerPanelQuery(await sourceOf(project), query),
  );
  session.onRequest("culprit/openRecord", async ({ uri: given, comparedWith = "" }) => {
    const file = URI.parse(given);
    if (file.scheme !== "file") throw new Error("Save the record to a disk first.");
    const uri = file.with({ scheme: RECORD_SCHEME, query: Buffer.from(comparedWith).toString("base64url") }).toString();
    const { name } = await exported.readAgain(uri);
    return { uri, name: comparedWith === "" ? name : `compared with ${name}` };
  });
}
