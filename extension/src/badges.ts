import * as vscode from "vscode";
import type { Server } from "./server.ts";

/** Marks in the Explorer the files that each project's last build compiled. */
export function showBadges(server: Server, log: vscode.LogOutputChannel): vscode.Disposable {
  const changed = new vscode.EventEmitter<undefined>();
  let tooltips = new Map<string, string>();

  async function update(): Promise<void> {
    const files = await server.request("culprit/rebuiltFiles", {});
    tooltips = new Map(files.map(({ uri, tooltip }) => [uri, tooltip]));
    changed.fire(undefined);
  }

  return vscode.Disposable.from(
    changed,
    vscode.window.registerFileDecorationProvider({
      onDidChangeFileDecorations: changed.event,
      provideFileDecoration(uri) {
        const tooltip = tooltips.get(uri.toString());
        const isWanted = tooltip && vscode.workspace.getConfiguration("culprit").get("explorerBadges", true);
        return isWanted ? new vscode.FileDecoration("↻", tooltip) : undefined;
      },
    }),
    server.on("culprit/historyChanged", () => {
      update().catch((error: unknown) => log.warn(`No badges: ${String(error)}`));
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("culprit.explorerBadges")) changed.fire(undefined);
    }),
  );
}
