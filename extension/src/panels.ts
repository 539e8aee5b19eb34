import { type HostToPanel, isPanelToHost, type PanelToHost } from "@culprit/engine/model";
import * as vscode from "vscode";
import type { ProjectState, ProjectTarget } from "../../language-server/src/protocol.ts";
import { openTarget } from "./open.ts";
import { panelPage } from "./panel-page.ts";
import type { Server } from "./server.ts";

const VIEW_TYPE = "culprit.graph";

interface OpenPanel {
  project: string;
  view: vscode.WebviewPanel;
  /** Its page has sent a message. A hidden panel loses its page, and what is posted to it is lost. */
  isListening: boolean;
  heldBack?: HostToPanel;
}

/** One graph panel for each project. It only relays: the server answers, and the page draws. */
export class Panels implements vscode.Disposable {
  readonly #open = new Map<string, OpenPanel>();
  readonly #dist: vscode.Uri;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#dist = vscode.Uri.joinPath(context.extensionUri, "dist");
  }

  show(project: ProjectState, { target, build }: Partial<ProjectTarget> = {}): void {
    const known = this.#open.get(project.uri);
    known?.view.reveal();
    const panel = known ?? this.#create(project);
    if (!target) return;
    const reveal: HostToPanel = { type: "reveal", target, ...(build !== undefined && { build }) };
    if (panel.isListening) this.#post(panel, reveal);
    else panel.heldBack = reveal;
  }

  historyChanged(project: string): void {
    const panel = this.#open.get(project);
    if (panel) this.#post(panel, { type: "historyChanged" });
  }

  dispose(): void {
    for (const { view } of this.#open.values()) view.dispose();
  }

  #create({ uri, name }: ProjectState): OpenPanel {
    const column = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    const view = vscode.window.createWebviewPanel(VIEW_TYPE, `Culprit: ${name}`, column, {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [this.#dist],
    });
    const panel: OpenPanel = { project: uri, view, isListening: false };
    this.#open.set(uri, panel);
    view.onDidDispose(() => this.#open.delete(uri));
    view.onDidChangeViewState(() => (panel.isListening &&= view.visible));
    view.webview.onDidReceiveMessage((message: unknown) => {
      if (isPanelToHost(message)) this.#receive(panel, message).catch(this.onError);
    });
    view.webview.html = panelPage(view.webview, this.#dist);
    return panel;
  }

  async #receive(panel: OpenPanel, message: PanelToHost): Promise<void> {
    const { project, view, heldBack } = panel;
    panel.isListening = true;
    panel.heldBack = undefined;
    if (heldBack) this.#post(panel, heldBack);

    switch (message.type) {
      case "query": {
        const { id, query } = message;
        const reply = await this.server.request("culprit/panelQuery", { project, query }).then(
          (answer): HostToPanel => ({ type: "answer", id, answer }),
          (error: Error): HostToPanel => ({ type: "error", id, message: error.message }),
        );
        return this.#post(panel, reply);
      }
      case "open": {
        // In another column, so that the panel stays in sight.
        const column = view.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
        return openTarget(this.server, { project, target: message.target, position: message.position }, column);
      }
      case "build":
        return vscode.commands.executeCommand("culprit.build", { project });
    }
  }

  #post(panel: OpenPanel, message: HostToPanel): void {
    // An answer may come after its panel was closed.
    if (this.#open.get(panel.project) === panel) void panel.view.webview.postMessage(message);
  }
}
