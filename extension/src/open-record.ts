import * as vscode from "vscode";
import type { Panels } from "./panels.ts";
import type { Server } from "./server.ts";

/** Shows a file that `culprit export` wrote, once the server has checked it: alone, or beside a project's builds. */
export async function openRecord(server: Server, panels: Panels, given: unknown, comparedWith?: string): Promise<void> {
  const options = { title: "Open an Exported Record", filters: { "Culprit records": ["json"] } };
  const file = given instanceof vscode.Uri ? given : (await vscode.window.showOpenDialog(options))?.[0];
  if (!file) return;
  const record = await server.request("culprit/openRecord", { uri: file.toString(), comparedWith });
  panels.show(record);
  // Its panel may have been open, on what the file held before.
  panels.historyChanged(record.uri);
}
