import * as vscode from "vscode";
import { type BuildCauses, LINK_COMMANDS, type ProjectTarget } from "../../language-server/src/protocol.ts";
import { build } from "./build.ts";
import { chooseProject } from "./choose-project.ts";
import { listModules } from "./open.ts";
import { Panels } from "./panels.ts";
import { Server } from "./server.ts";
import { StatusBar } from "./status-bar.ts";
import { inert } from "./text.ts";
import { requireTrust } from "./trust.ts";

/** What a link, the panel or another extension may pass to a command. The palette passes nothing. */
type Link = Partial<ProjectTarget & BuildCauses>;

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Culprit", { log: true });
  const server = (running = new Server(context, log));
  const statusBar = new StatusBar();
  const panels = new Panels(context, server, report);

  function report(error: unknown): void {
    log.error(error instanceof Error ? error : String(error));
    const message = inert(`Culprit: ${error instanceof Error ? error.message : String(error)}`);
    void vscode.window.showErrorMessage(message, "Show Log").then((choice) => choice && log.show());
  }

  function trustedCommand(name: string, run: (link: Link) => Promise<unknown>): vscode.Disposable {
    return vscode.commands.registerCommand(name, (link?: Link) =>
      requireTrust() ? run(link ?? {}).catch(report) : undefined,
    );
  }

  context.subscriptions.push(
    log,
    statusBar,
    panels,
    server.on("culprit/historyChanged", (project) => {
      statusBar.update(project);
      panels.historyChanged(project.uri);
    }),
    trustedCommand("culprit.build", async (link) => {
      const project = await chooseProject(server, { uri: link.project });
      return project && build(server, statusBar, project);
    }),
    trustedCommand(LINK_COMMANDS.showGraph, async (link) => {
      const project = await chooseProject(server, { uri: link.project, preferBuilt: true });
      if (project) panels.show(project, link);
    }),
    trustedCommand(LINK_COMMANDS.listModules, async ({ project, build: id, subjects }) => {
      if (project && id && subjects) await listModules(server, { project, build: id, subjects });
    }),
    vscode.commands.registerCommand("culprit.showLog", () => log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.start().catch(report)),
  );
  if (vscode.workspace.isTrusted) await server.start().catch(report);
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}
