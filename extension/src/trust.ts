import * as vscode from "vscode";

/** Whether the workspace is trusted. If not, says so and offers the way to change that. */
export function requireTrust(): boolean {
  if (vscode.workspace.isTrusted) return true;
  const manage = "Manage Workspace Trust";
  void vscode.window
    .showWarningMessage("A build runs this workspace's config and plugins, so Culprit needs your trust.", manage)
    .then((choice) => choice === manage && vscode.commands.executeCommand("workbench.trust.manage"));
  return false;
}
