import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";
import type { ProjectState, Unfinished } from "../../language-server/src/protocol.ts";
import { CrashBudget } from "./crash-budget.ts";
import { warnWithLog } from "./notifications.ts";
import { Refusal, type Server } from "./server.ts";
import { buildParams } from "./settings.ts";
import { inert } from "./text.ts";

const RESTART_DELAY_MS = 1000;

interface Watching {
  stop: vscode.CancellationTokenSource;
  ended: Promise<void>;
}

/** The projects that are being watched, each with an item in the status bar that stops it. */
export class Watchers implements vscode.Disposable {
  readonly #watching = new Map<string, Watching>();
  readonly #folders = vscode.workspace.onDidChangeWorkspaceFolders(() => {
    for (const [uri, { stop }] of this.#watching) {
      if (!vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(uri))) stop.cancel();
    }
  });

  constructor(
    private readonly server: Server,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Tells whether the project is watched now. `choose` is asked only to start. */
  async toggle(project: ProjectState, choose: () => Promise<string | undefined>): Promise<boolean> {
    const known = this.#watching.get(project.uri);
    if (known) {
      known.stop.cancel();
      await known.ended;
      return false;
    }
    const builder = await choose();
    if (builder === undefined || this.#watching.has(project.uri)) return this.#watching.has(project.uri);
    const stop = new vscode.CancellationTokenSource();
    const item = statusItem(project);
    const ended = this.#keepWatching(project, builder, stop.token)
      .catch(this.onError)
      .finally(() => {
        item.dispose();
        this.#watching.delete(project.uri);
      });
    this.#watching.set(project.uri, { stop, ended });
    return true;
  }

  dispose(): void {
    this.#folders.dispose();
    for (const { stop } of this.#watching.values()) stop.cancel();
  }

  async #keepWatching({ uri, name }: ProjectState, builder: string, token: vscode.CancellationToken): Promise<void> {
    const budget = new CrashBudget();
    while (!token.isCancellationRequested) {
      const end = await this.server
        .request("culprit/watch", { ...buildParams(uri, "watchMode"), builder }, token)
        .catch((error: unknown): Unfinished => {
          if (token.isCancellationRequested) return { outcome: "cancelled" };
          if (error instanceof Refusal) throw error;
          return { outcome: "crashed", message: "The language server went away." };
        });
      if (end.outcome === "cancelled") return;
      if (end.outcome === "ended") return warnWithLog(`${name}: ${end.message}`);
      if (!budget.allowsRestart())
        throw new Error(`The watcher of ${name} keeps crashing, and is stopped. ${end.message}`);
      this.onError(new Error(`The watcher of ${name} crashed, and starts again. ${end.message}`));
      await delay(RESTART_DELAY_MS);
    }
  }
}

function statusItem({ uri, name }: ProjectState): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem(`culprit.watching.${name}`, vscode.StatusBarAlignment.Left);
  item.name = "Culprit: Watching";
  item.text = `$(eye) Watching ${inert(name)}`;
  item.tooltip = "Culprit builds on each change. Click to stop.";
  item.command = { title: "Stop Watching", command: "culprit.watch", arguments: [{ project: uri }] };
  item.show();
  return item;
}
