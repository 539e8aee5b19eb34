import * as vscode from "vscode";
import type { BuildOutcome, BuildParams, ProjectState } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";
import type { StatusBar } from "./status-bar.ts";
import { inert } from "./text.ts";

export async function build(server: Server, statusBar: StatusBar, project: ProjectState): Promise<BuildOutcome> {
  const settings = vscode.workspace.getConfiguration("culprit", vscode.Uri.parse(project.uri));
  if (settings.get<boolean>("saveBeforeBuild")) await vscode.workspace.saveAll();

  const params: BuildParams = { project: project.uri, mode: settings.get<BuildParams["mode"]>("mode") };
  const result = await statusBar.whileBuilding(() => buildWithProgress(server, project.name, params));

  if (result.outcome === "cancelled") vscode.window.setStatusBarMessage("Build cancelled", 10_000);
  else if (result.outcome === "crashed") throw new Error(`The build of ${project.name} crashed. ${result.message}`);
  else if (result.build.status === "failed") await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
  return result;
}

function buildWithProgress(server: Server, name: string, params: BuildParams): Thenable<BuildOutcome> {
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: inert(`Building ${name}`),
    cancellable: true,
  };
  return vscode.window.withProgress(options, async (progress, token) => {
    const following = server.on("culprit/buildProgress", ({ project, message }) => {
      if (project === params.project) progress.report({ message });
    });
    try {
      return await server.request("culprit/build", params, token);
    } catch (error) {
      // Cancelled before the server heard of it.
      if (token.isCancellationRequested) return { outcome: "cancelled" };
      throw error;
    } finally {
      following.dispose();
    }
  });
}
