import * as vscode from "vscode";

/** Registers a command that runs only in a trusted workspace. */
export function trustedCommand<Argument>(
  name: string,
  onError: (error: unknown) => void,
  run: (argument?: Argument) => Promise<unknown>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, (argument?: Argument) =>
    requireTrust() ? run(argument).catch(onError) : undefined,
  );
}

/** Whether the workspace is trusted. If not, says so and offers the way to change that. */
function requireTrust(): boolean {
  if (vscode.workspace.isTrusted) return true;
  const manage = "Manage Workspace Trust";
  void vscode.window
    .showWarningMessage("A build runs this workspace's config and plugins, so Culprit needs your trust.", manage)
    .then((choice) => choice === manage && vscode.commands.executeCommand("workbench.trust.manage"));
  return false;
}
