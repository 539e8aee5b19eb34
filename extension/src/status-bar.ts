import * as vscode from "vscode";
import type { ProjectState } from "../../language-server/src/protocol.ts";

/** Shows the newest build of any project, or that one is running. */
export class StatusBar implements vscode.Disposable {
  readonly #item = vscode.window.createStatusBarItem("culprit.status", vscode.StatusBarAlignment.Left);
  readonly #projects = new Map<string, ProjectState>();
  #running = 0;

  constructor() {
    this.#item.name = "Culprit";
  }

  update(project: ProjectState): void {
    if (project.latest) this.#projects.set(project.uri, project);
    else this.#projects.delete(project.uri);
    this.#draw();
  }

  async whileBuilding<Result>(build: () => Thenable<Result>): Promise<Result> {
    this.#running++;
    this.#draw();
    try {
      return await build();
    } finally {
      this.#running--;
      this.#draw();
    }
  }

  dispose(): void {
    this.#item.dispose();
  }

  #draw(): void {
    const startOf = ({ latest }: ProjectState): number => Date.parse(latest?.startedAt ?? "");
    const [newest] = [...this.#projects.values()].sort((a, b) => startOf(b) - startOf(a));
    const item = this.#item;
    const hasFailed = this.#running === 0 && newest?.latest?.status === "failed";
    item.backgroundColor = hasFailed ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    if (this.#running > 0) {
      item.text = "$(sync~spin) Building";
      item.tooltip = "Culprit is building. Click for its log.";
      item.command = "culprit.showLog";
    } else if (newest?.latest) {
      const { id, headline, details } = newest.latest;
      item.text = `${hasFailed ? "$(error)" : "$(check)"} ${headline}`;
      item.tooltip = [`Culprit: build ${id} of ${newest.name}`, ...details].join("\n");
      item.command = hasFailed
        ? "workbench.actions.view.problems"
        : { title: "Show Graph", command: "culprit.showGraph", arguments: [{ project: newest.uri }] };
    } else {
      item.hide();
      return;
    }
    item.show();
  }
}
