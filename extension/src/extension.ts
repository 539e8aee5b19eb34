import type { PanelPosition } from "@culprit/engine/model";
import * as vscode from "vscode";
import {
  type BuildCauses,
  LINK_COMMANDS,
  type ProjectState,
  type ProjectTarget,
} from "../../language-server/src/protocol.ts";
import { Builders } from "./builders.ts";
import { chooseProject } from "./choose-project.ts";
import { fileFeatures } from "./file-features.ts";
import { build, clean, invalidateTag, verify } from "./jobs.ts";
import { openRecord } from "./open-record.ts";
import { listModules, openTarget } from "./open.ts";
import { Panels } from "./panels.ts";
import { Server } from "./server.ts";
import { OPEN_ROW, Sidebar } from "./sidebar.ts";
import { StatusBar } from "./status-bar.ts";
import { Tasks } from "./tasks.ts";
import { inert } from "./text.ts";
import { trustedCommand } from "./trust.ts";
import { Watchers } from "./watchers.ts";

/** What a link, the panel or another extension may pass to a command. The palette passes nothing. */
type Link = Partial<ProjectTarget & BuildCauses & { position: PanelPosition; tag: string }>;

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Culprit", { log: true });
  const server = (running = new Server(context, log, report));
  const statusBar = new StatusBar();
  const panels = new Panels(context, server, report);
  const sidebar = new Sidebar(server);
  const watchers = new Watchers(server, report);
  const builders = new Builders(server, context.workspaceState);

  function report(error: unknown): void {
    log.error(error instanceof Error ? error : String(error));
    const message = inert(`Culprit: ${error instanceof Error ? error.message : String(error)}`);
    void vscode.window.showErrorMessage(message, "Show Log").then((choice) => choice && log.show());
  }

  const startIfUsed = (): void => void server.startIfUsed().catch(report);

  function command(name: string, run: (link: Link) => Promise<unknown>): vscode.Disposable {
    return trustedCommand<Link>(name, report, (link) => run(link ?? {}));
  }

  function projectCommand(
    name: string,
    run: (project: ProjectState, link: Link) => Promise<unknown>,
    preferBuilt = false,
  ): vscode.Disposable {
    return command(name, async (link) => {
      const project = await chooseProject(server, { uri: link.project, preferBuilt });
      return project && run(project, link);
    });
  }

  context.subscriptions.push(
    log,
    statusBar,
    sidebar,
    watchers,
    fileFeatures(server, log, report),
    vscode.tasks.registerTaskProvider("culprit", new Tasks(server, context.asAbsolutePath("dist/cli.js"))),
    server.on("culprit/historyChanged", (project) => {
      statusBar.update(project);
      sidebar.update(project);
      panels.historyChanged(project.uri);
    }),
    projectCommand("culprit.build", async (project) => {
      const builder = await builders.of(project, "build");
      return builder && build(server, statusBar, project, builder);
    }),
    projectCommand("culprit.chooseBuild", (project) => builders.chooseAgain(project)),
    projectCommand("culprit.watch", (project) => watchers.toggle(project, () => builders.of(project, "watch"))),
    projectCommand(
      "culprit.verify",
      async (project) => {
        const builder = await builders.of(project, "build");
        return builder && verify(server, project, builder);
      },
      true,
    ),
    projectCommand("culprit.clean", (project) => clean(server, project), true),
    projectCommand("culprit.invalidateTag", (project, { tag }) => invalidateTag(server, project, tag), true),
    command("culprit.openRecord", (file) => openRecord(server, panels, file)),
    projectCommand("culprit.compareRecord", (project, file) => openRecord(server, panels, file, project.uri), true),
    command(OPEN_ROW, async ({ project, target, position }) => {
      if (project && target) await openTarget(server, { project, target, position });
    }),
    vscode.commands.registerCommand("culprit.openWalkthrough", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
    ),
    command(LINK_COMMANDS.showGraph, async (link) => {
      const project = await chooseProject(server, { uri: link.project, preferBuilt: true });
      if (project) panels.show(project, link);
    }),
    command(LINK_COMMANDS.listModules, async ({ project, build: id, subjects }) => {
      if (project && id && subjects) await listModules(server, { project, build: id, subjects });
    }),
    vscode.commands.registerCommand("culprit.showLog", () => log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(startIfUsed),
    vscode.workspace.onDidChangeWorkspaceFolders(startIfUsed),
  );
  startIfUsed();
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}
