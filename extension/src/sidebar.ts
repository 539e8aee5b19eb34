import type { OutlineItem, OutlinePlace, Subject } from "@culprit/engine/model";
import * as vscode from "vscode";
import type { ProjectState } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";
import { inert } from "./text.ts";

export const OPEN_ROW = "culprit.openRow";

/** A row with a `target` is a ProjectTarget too, which is what the commands in its menu are given. */
interface Row extends Omit<OutlineItem, "kind"> {
  kind: OutlineItem["kind"] | "project";
  project: string;
  id: string;
  startsOpen: boolean;
}

const ICONS: Record<Exclude<Row["kind"], "module">, [icon: string, colour?: string]> = {
  project: ["root-folder"],
  build: ["pass", "testing.iconPassed"],
  failed: ["error", "testing.iconFailed"],
  group: ["layers"],
  cause: ["question"],
  errors: ["error", "testing.iconFailed"],
  error: ["close", "testing.iconFailed"],
  "all-ignored": ["circle-slash"],
  ignored: ["circle-slash"],
  more: ["ellipsis"],
};

const SUBJECT_ICONS: Record<Subject["kind"], string> = {
  file: "edit",
  glob: "files",
  key: "key",
  option: "settings-gear",
  env: "symbol-variable",
  package: "package",
  tool: "tools",
  tag: "tag",
  expiry: "watch",
  uncacheable: "sync",
  cache: "database",
  unknown: "question",
};

/** The tree of builds, causes and modules. It asks the server for a level when that is opened. */
export class Sidebar implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  readonly #built = new Map<string, ProjectState>();
  readonly #changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.#changed.event;
  readonly #view = vscode.window.createTreeView("culprit.builds", { treeDataProvider: this });

  constructor(private readonly server: Server) {}

  update(project: ProjectState): void {
    if (project.latest) this.#built.set(project.uri, project);
    else this.#built.delete(project.uri);
    this.#view.description = this.#built.size === 1 ? [...this.#built.values()][0]?.name : undefined;
    this.#changed.fire(undefined);
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    if (parent) return parent.children ? this.#rows(parent.project, parent.id, parent.children) : [];
    const projects = [...this.#built.values()].sort((a, b) => a.name.localeCompare(b.name));
    const [only, another] = projects;
    if (only && !another) return this.#rows(only.uri, only.uri, { list: "builds" });
    return projects.map(({ uri, name }) => ({
      kind: "project",
      key: uri,
      id: uri,
      project: uri,
      label: name,
      children: { list: "builds" },
      startsOpen: true,
    }));
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
    const item = new vscode.TreeItem(inert(row.label), row.children ? (row.startsOpen ? Expanded : Collapsed) : None);
    // With another id, the editor folds a build that is no longer the newest.
    item.id = `${row.id} ${row.startsOpen}`;
    item.description = row.description && inert(row.description);
    item.tooltip = row.tooltip;
    item.contextValue = row.kind;
    item.iconPath = iconOf(row);
    // Only its name counts: by that the theme chooses an icon.
    if (row.kind === "module") item.resourceUri = vscode.Uri.from({ scheme: "culprit-module", path: `/${row.label}` });
    const { project, target, position } = row;
    if (target) item.command = { title: "Open", command: OPEN_ROW, arguments: [{ project, target, position }] };
    return item;
  }

  dispose(): void {
    this.#view.dispose();
    this.#changed.dispose();
  }

  async #rows(project: string, parentId: string, place: OutlinePlace): Promise<Row[]> {
    const items = await this.server.request("culprit/outline", { project, place });
    return items.map((item, index) => ({
      ...item,
      project,
      id: `${parentId}/${item.key}`,
      startsOpen: item.kind === "errors" || (place.list === "builds" && !place.from && index === 0),
    }));
  }
}

function iconOf({ kind, about, needless }: Row): vscode.ThemeIcon {
  if (kind === "module") return vscode.ThemeIcon.File;
  if (needless) return new vscode.ThemeIcon("warning", new vscode.ThemeColor("list.warningForeground"));
  const [icon, colour] = ICONS[kind];
  return new vscode.ThemeIcon(about ? SUBJECT_ICONS[about] : icon, colour ? new vscode.ThemeColor(colour) : undefined);
}
