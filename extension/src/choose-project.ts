import * as vscode from "vscode";
import type { ProjectState } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";
import { inert } from "./text.ts";

export interface Choice {
  /** The project, where the caller knows it. */
  uri?: string;
  /** Offer those that were never built only if all are so. */
  preferBuilt?: boolean;
}

/** The project that a command is about. Asks only when neither the workspace nor the active file tells. */
export async function chooseProject(server: Server, { uri, preferBuilt }: Choice): Promise<ProjectState | undefined> {
  const all = await server.request("culprit/projects", {});
  if (all.length === 0) throw new Error("Open your project's folder first.");
  const named = all.find((project) => project.uri === uri);
  if (named) return named;

  const built = all.filter(({ latest }) => latest);
  const projects = preferBuilt && built.length > 0 ? built : all;
  if (projects.length === 1) return projects[0];

  const activeFile = vscode.window.activeTextEditor?.document.uri.toString() ?? "";
  const [around] = projects
    .filter((project) => activeFile.startsWith(`${project.uri}/`))
    .sort((a, b) => b.uri.length - a.uri.length);
  // A package that was never built may be a library of one of the apps.
  if (around?.latest) return around;

  const rank = (project: ProjectState): number => (project === around ? 0 : project.latest ? 1 : 2);
  const items = projects
    .toSorted((a, b) => rank(a) - rank(b))
    .map((project) => ({ label: inert(project.name), description: project.latest?.headline, project }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which project?" }))?.project;
}
