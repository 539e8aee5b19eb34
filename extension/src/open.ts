import { describeSubject, formatNumber } from "@culprit/engine/model";
import * as vscode from "vscode";
import type { BuildCauses, ProjectTarget, Requests } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";
import { inert } from "./text.ts";

const nameOf = ({ target }: ProjectTarget): string =>
  target.kind === "module" ? target.path : describeSubject(target.subject);

/** Opens a cause's file with its key selected, or a module's file. */
export async function openTarget(
  server: Server,
  params: Requests["culprit/locate"]["params"],
  viewColumn?: vscode.ViewColumn,
): Promise<void> {
  const location = await server.request("culprit/locate", params);
  if (!location) {
    vscode.window.setStatusBarMessage(inert(`No file to open for ${nameOf(params)}`), 5000);
    return;
  }
  const { start, end } = location.range;
  const selection = new vscode.Range(start.line, start.character, end.line, end.character);
  // Unlike showTextDocument, this opens images and fonts too.
  await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(location.uri), { selection, viewColumn });
}

/** Lists the modules that a key rebuilt, and opens the one that is picked. */
export async function listModules(server: Server, link: BuildCauses): Promise<void> {
  const modules = await server.request("culprit/rebuiltModules", link);
  const picked = await vscode.window.showQuickPick(
    modules.map((path) => ({ label: inert(path), path })),
    { placeHolder: `${formatNumber(modules.length)} rebuilt in build ${link.build}` },
  );
  if (picked) await openTarget(server, { project: link.project, target: { kind: "module", path: picked.path } });
}
