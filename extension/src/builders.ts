import * as vscode from "vscode";
import type { BuilderChoice, ProjectState } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";
import { settingsOf } from "./settings.ts";
import { inert } from "./text.ts";

type Purpose = "build" | "watch";

/** Which script builds a project: the setting's, the one chosen before, the only one, or the one chosen now. */
export class Builders {
  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {}

  /** Undefined where the user would not choose. */
  async of(project: ProjectState, purpose: Purpose): Promise<string | undefined> {
    const set = settingOf(project, purpose);
    if (set) return set;
    const { all, obvious } = await this.server.request("culprit/builders", { project: project.uri, purpose });
    const chosen = this.memory.get<string>(keyOf(project, purpose));
    return all.find(({ name }) => name === chosen)?.name ?? obvious ?? this.#ask(project, purpose, all);
  }

  /** Asks for the build's script now, and for the watcher's when it next starts. */
  async chooseAgain(project: ProjectState): Promise<void> {
    if (settingOf(project, "build")) {
      return vscode.commands.executeCommand("workbench.action.openSettings", "culprit.buildScript");
    }
    const { all } = await this.server.request("culprit/builders", { project: project.uri, purpose: "build" });
    if (await this.#ask(project, "build", all)) await this.memory.update(keyOf(project, "watch"), undefined);
  }

  async #ask(project: ProjectState, purpose: Purpose, all: BuilderChoice[]): Promise<string | undefined> {
    const items = all.map(({ name, label, detail }) => ({
      name,
      label: inert(label),
      description: detail === label ? undefined : inert(detail),
    }));
    const placeHolder = `What ${purpose === "build" ? "builds" : "watches"} ${project.name}? "Culprit: Choose the Script" changes it later.`;
    const name = (await vscode.window.showQuickPick(items, { placeHolder }))?.name;
    if (name !== undefined) await this.memory.update(keyOf(project, purpose), name);
    return name;
  }
}

function settingOf({ uri }: ProjectState, purpose: Purpose): string | undefined {
  return settingsOf(uri).get<string>(`${purpose}Script`) || undefined;
}

function keyOf({ uri }: ProjectState, purpose: Purpose): string {
  return `${purpose} ${uri}`;
}
