import * as vscode from "vscode";
import { type ProjectTarget, SHOW_CHANGE } from "../../language-server/src/protocol.ts";
import { showBadges } from "./badges.ts";
import { showForecasts } from "./forecast.ts";
import type { Server } from "./server.ts";
import { provideChangeTexts, showChange } from "./show-change.ts";
import { trustedCommand } from "./trust.ts";
import { changeBehindActiveFile, whyFile } from "./why-file.ts";

/** What shows in and on the user's own files, beyond what the language client does by itself. */
export function fileFeatures(
  server: Server,
  log: vscode.LogOutputChannel,
  report: (error: unknown) => void,
): vscode.Disposable {
  return vscode.Disposable.from(
    showForecasts(server, log),
    showBadges(server, log),
    provideChangeTexts(server),
    // The context menus stay as they are in a workspace that was never built.
    server.on(
      "culprit/historyChanged",
      () => void vscode.commands.executeCommand("setContext", "culprit.hasHistory", true),
    ),
    trustedCommand<unknown>("culprit.whyFile", report, (file) =>
      whyFile(server, file instanceof vscode.Uri ? file : undefined),
    ),
    trustedCommand<Partial<ProjectTarget>>(SHOW_CHANGE, report, async ({ project, target, build } = {}) => {
      const link = project && target ? { project, target, build } : await changeBehindActiveFile(server);
      if (link) await showChange(server, link);
    }),
  );
}
