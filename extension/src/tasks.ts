import path from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server.ts";
import { buildParams } from "./settings.ts";

const COMMANDS = ["build", "watch", "verify", "clean"] as const;

interface Definition extends vscode.TaskDefinition {
  command: (typeof COMMANDS)[number];
  project?: string;
  args?: string[];
}

/** Tasks that run the extension's own copy of the command line, with no shell between. */
export class Tasks implements vscode.TaskProvider {
  constructor(
    private readonly server: Server,
    private readonly cli: string,
  ) {}

  async provideTasks(): Promise<vscode.Task[]> {
    // The editor asks every provider, also in a project that never uses us.
    if (!(await this.server.startIfUsed())) return [];
    const projects = await this.server.request("culprit/projects", {});
    // Most packages of a monorepo are libraries, which are never built by themselves.
    const built = projects.filter(({ latest }) => latest);
    const tasks = (built.length > 0 ? built : projects).flatMap(({ uri }) => {
      const root = vscode.Uri.parse(uri);
      const folder = vscode.workspace.getWorkspaceFolder(root);
      if (!folder) return [];
      const project = root.path.slice(folder.uri.path.length).replace(/^\//, "");
      return this.#tasks(
        folder,
        COMMANDS.map((command) => ({ type: "culprit", command, ...(project && { project }) })),
      );
    });
    return (await Promise.all(tasks)).flat();
  }

  async resolveTask({ definition, scope }: vscode.Task): Promise<vscode.Task | undefined> {
    const folder = typeof scope === "object" ? scope : vscode.workspace.workspaceFolders?.[0];
    if (!vscode.workspace.isTrusted || !folder || !isDefinition(definition)) return undefined;
    return (await this.#tasks(folder, [definition]))[0];
  }

  async #tasks(folder: vscode.WorkspaceFolder, definitions: Definition[]): Promise<vscode.Task[]> {
    const { nodePath } = buildParams(folder.uri.toString());
    const { program, env } = await this.server.request("culprit/runtime", { nodePath });
    return definitions.map((definition) => {
      const { command, project, args = [] } = definition;
      const cwd = path.resolve(folder.uri.fsPath, project ?? ".");
      const words = [this.cli, command, ...flagsOf(command, folder), ...args];
      const execution = new vscode.ProcessExecution(program, words, { cwd, env });
      // The matcher takes paths from the workspace folder, and cannot tell where a watcher's build begins.
      // The other tasks' problems come from their records.
      const matchers = cwd === folder.uri.fsPath && (command === "build" || command === "verify") ? ["$culprit"] : [];
      const name = project ? `${command} ${project}` : command;
      const task = new vscode.Task(definition, folder, name, "culprit", execution, matchers);
      task.isBackground = command === "watch";
      task.group = {
        build: vscode.TaskGroup.Build,
        watch: vscode.TaskGroup.Build,
        verify: undefined,
        clean: vscode.TaskGroup.Clean,
      }[command];
      return task;
    });
  }
}

function flagsOf(command: Definition["command"], folder: vscode.WorkspaceFolder): string[] {
  const { mode, outDir, cacheDir } = buildParams(folder.uri.toString(), command === "watch" ? "watchMode" : "mode");
  const flags = { "cache-dir": cacheDir, ...(command !== "clean" && { mode, "out-dir": outDir }) };
  return Object.entries(flags).flatMap(([flag, value]) => (value ? [`--${flag}=${value}`] : []));
}

function isDefinition(definition: vscode.TaskDefinition): definition is Definition {
  const { command, project = "", args = [] } = definition as Record<string, unknown>;
  const hasWords = Array.isArray(args) && args.every((word) => typeof word === "string");
  return COMMANDS.some((known) => known === command) && typeof project === "string" && hasWords;
}
