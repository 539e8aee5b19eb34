import * as vscode from "vscode";
import type { BuildParams } from "../../language-server/src/protocol.ts";

export function settingsOf(project: string): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("culprit", vscode.Uri.parse(project));
}

/** What the settings of the project's workspace folder say of a build. An empty one is left to the engine. */
export function buildParams(project: string, modeSetting: "mode" | "watchMode" = "mode"): BuildParams {
  const settings = settingsOf(project);
  const text = (name: string): string | undefined => settings.get<string>(name) || undefined;
  const mode = settings.get<string>(modeSetting);
  if (mode !== "development" && mode !== "production") {
    throw new Error(`The setting culprit.${modeSetting} is "${mode}". Make it "development" or "production".`);
  }
  return { project, mode, outDir: text("outDir"), cacheDir: text("cacheDir"), nodePath: text("nodePath") };
}
