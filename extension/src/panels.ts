import { type HostToPanel, isPanelToHost, type PanelToHost } from "@culprit/engine/model";
import * as vscode from "vscode";
import {
  type ProjectState,
  type ProjectTarget,
  RECORD_SCHEME,
  SHOW_CHANGE,
} from "../../language-server/src/protocol.ts";
import { openTarget } from "./open.ts";
import { panelPage } from "./panel-page.ts";
import type { Server } from "./server.ts";

const VIEW_TYPE = "culprit.graph";
/** A reload gives a panel back with its title and the state of its page. By the title we find its project. */
const PROJECTS_BY_TITLE = "panels";

interface OpenPanel {
  project: string;
  view: vscode.WebviewPanel;
  /** Its page has sent a message. A hidden panel loses its page, and what is posted to it is lost. */
  isListening: boolean;
  heldBack?: HostToPanel;
}

/** One graph panel for each project. It only relays: the server answers, and the page draws. */
export class Panels implements vscode.WebviewPanelSerializer {
  readonly #open = new Map<string, OpenPanel>();
  readonly #dist: vscode.Uri;
  readonly #memory: vscode.Memento;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#dist = vscode.Uri.joinPath(context.extensionUri, "dist");
    this.#memory = context.workspaceState;
    context.subscriptions.push(vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this));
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

  deserializeWebviewPanel(view: vscode.WebviewPanel): Promise<void> {
    const project = this.#titles().get(view.title);
    // A hidden panel comes back only when it is shown, and by then its project may have another.
    if (project === undefined || this.#open.has(project) || !vscode.workspace.isTrusted) view.dispose();
    else this.#attach(project, view);
    return Promise.resolve();
  }

  #titles(): Map<string, string> {
    return new Map(this.#memory.get<[string, string][]>(PROJECTS_BY_TITLE, []));
  }

  #create({ uri, name }: ProjectState): OpenPanel {
    const column = vscode.window.activeTextEditor ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active;
    const titles = this.#titles();
    let title = `Culprit: ${name}`;
    for (let copy = 2; (titles.get(title) ?? uri) !== uri; copy++) title = `Culprit: ${name} (${copy})`;
    void this.#memory.update(PROJECTS_BY_TITLE, [...titles.set(title, uri)]);
    return this.#attach(uri, vscode.window.createWebviewPanel(VIEW_TYPE, title, column));
  }

  #attach(uri: string, view: vscode.WebviewPanel): OpenPanel {
    // Set anew on a restored panel too: an update moves the extension's folder.
    view.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.#dist] };
    const panel: OpenPanel = { project: uri, view, isListening: false };
    this.#open.set(uri, panel);
    const { title } = view;
    view.onDidDispose(() => {
      this.#open.delete(uri);
      void this.#memory.update(
        PROJECTS_BY_TITLE,
        [...this.#titles()].filter(([other]) => other !== title),
      );
    });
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

    // An exported record may be a stranger's: no path in it is opened, and it has no project to build.
    if (project.startsWith(`${RECORD_SCHEME}:`) && message.type !== "query") {
      vscode.window.setStatusBarMessage("An exported record comes without its project's files", 5000);
      return;
    }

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
      case "showChange": {
        const change: ProjectTarget = { project, target: message.target, build: message.build };
        return vscode.commands.executeCommand(SHOW_CHANGE, change);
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
