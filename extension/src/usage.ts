import * as vscode from "vscode";

export const HISTORY_FILES = "**/.culprit/history/builds/*.json";
const CONFIG_FILES = "**/culprit.config.{json,mjs,ts}";

/** Whether any folder has a history or a config. The editor also activates us to list tasks, or to draw the sidebar. */
export async function usesCulprit(): Promise<boolean> {
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
    const entries = await vscode.workspace.fs.readDirectory(uri).then(undefined, () => []);
    if (entries.some(([name]) => /^(\.culprit|culprit\.config\.(json|mjs|ts))$/.test(name))) return true;
  }
  for (const pattern of [HISTORY_FILES, CONFIG_FILES]) {
    const found = await vscode.workspace.findFiles(pattern, "**/node_modules/**", 1).then(undefined, () => []);
    if (found.length > 0) return true;
  }
  return false;
}
