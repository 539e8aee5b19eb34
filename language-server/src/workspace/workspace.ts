import path from "node:path";
import { isAtOrInside, namesInPath, toProjectPath } from "@culprit/engine/system";
import type { WorkspaceFolder, WorkspaceFoldersChangeEvent } from "vscode-languageserver";
import { URI } from "vscode-uri";
import { findProjectFolders, isProjectFolder } from "./discovery.ts";
import { Project, type ProjectEvents } from "./project.ts";

/** The projects of all the folders that the editor has open. */
export class Workspace {
  readonly #warn: ProjectEvents["warn"];
  readonly #listeners: ((project: Project) => void)[] = [];
  /** Names of the open folders, by path. */
  readonly #folders = new Map<string, string>();
  readonly #projects = new Map<string, Project>();

  constructor(warn: (message: string) => void) {
    const said = new Set<string>();
    this.#warn = (message, topic = message) => {
      if (!said.has(topic)) warn(message);
      said.add(topic);
    };
  }

  get projects(): Project[] {
    return [...this.#projects.values()];
  }

  project(uri: string): Project {
    const project = this.#projects.get(URI.parse(uri).fsPath);
    if (!project) throw new Error(`${URI.parse(uri).fsPath} is not a project of this workspace.`);
    return project;
  }

  /** Also tells when a project with builds joins or leaves the workspace. */
  onHistoryChanged(listener: (project: Project) => void): void {
    this.#listeners.push(listener);
  }

  changeFolders({ added, removed }: WorkspaceFoldersChangeEvent): void {
    const pathOf = ({ uri }: WorkspaceFolder): string => URI.parse(uri).fsPath;
    for (const folder of removed) this.#folders.delete(pathOf(folder));
    for (const folder of added) if (folder.uri.startsWith("file:")) this.#folders.set(pathOf(folder), folder.name);
    this.rescan();
  }

  rescan(): void {
    const found = [...this.#folders.keys()].flatMap((folder) => {
      const roots = findProjectFolders(folder);
      // An app needs no package.json: index.html will do.
      return roots.length > 0 ? roots : [folder];
    });
    for (const project of this.projects) {
      const stays = found.includes(project.root) || (this.#folderOf(project.root) && isProjectFolder(project.root));
      if (stays) project.refresh();
      else this.#remove(project);
    }
    for (const root of found) this.#add(root);
  }

  /** Takes in the projects around a file, which may be newer or lie deeper than the last scan saw. */
  notice(uri: string): void {
    for (let folder = path.dirname(URI.parse(uri).fsPath); this.#folderOf(folder); folder = path.dirname(folder)) {
      const isInstalled = namesInPath(folder).includes("node_modules") && !this.#folders.has(folder);
      if (!isInstalled && !this.#projects.has(folder) && isProjectFolder(folder)) this.#add(folder);
      if (folder === path.dirname(folder)) break;
    }
  }

  #folderOf(file: string): [path: string, name: string] | undefined {
    return [...this.#folders].find(([folder]) => isAtOrInside(folder, file));
  }

  #add(root: string): void {
    const [folder, folderName] = this.#folderOf(root) ?? [];
    if (folder === undefined || this.#projects.has(root)) return;
    const name = [folderName, toProjectPath(folder, root)].filter((part) => part && part !== ".").join("/");
    const project = new Project(root, name, { historyChanged: (changed) => this.#tell(changed), warn: this.#warn });
    this.#projects.set(root, project);
    project.refresh();
  }

  #remove(project: Project): void {
    this.#projects.delete(project.root);
    project.close();
    if (project.latest) this.#tell(project);
  }

  #tell(project: Project): void {
    for (const listener of this.#listeners) listener(project);
  }
}
