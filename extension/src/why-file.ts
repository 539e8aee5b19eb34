import * as vscode from "vscode";
import {
  type FileExplanation,
  LINK_COMMANDS,
  type ProjectTarget,
  SHOW_CHANGE,
} from "../../language-server/src/protocol.ts";
import { inform } from "./notifications.ts";
import type { Server } from "./server.ts";
import { inert } from "./text.ts";

const MOST_CAUSES = 5;

interface Item extends vscode.QuickPickItem {
  run?: [command: string, link: ProjectTarget];
}

/** What the newest builds say of a file: by default the active one. Undefined, with the reason shown, if nothing. */
async function explain(server: Server, file = vscode.window.activeTextEditor?.document.uri) {
  if (file?.scheme !== "file") {
    inform("Open a file of your project first.");
    return undefined;
  }
  const explanations = await server.request("culprit/explainFile", { uri: file.toString() });
  if (explanations.length > 0) return explanations;
  void vscode.window
    .showInformationMessage("No build is recorded yet.", "Build")
    .then((choice) => choice && vscode.commands.executeCommand("culprit.build"));
  return undefined;
}

export async function whyFile(server: Server, file?: vscode.Uri): Promise<void> {
  const explanations = await explain(server, file);
  if (!explanations) return;
  const items = explanations.flatMap((each) => itemsOf(each, explanations.length > 1));
  const picked = await vscode.window.showQuickPick(items, { title: "Why did this file rebuild?" });
  if (picked?.run) await vscode.commands.executeCommand(...picked.run);
}

function itemsOf({ name, lines, causes, graph }: FileExplanation, isNamed: boolean): Item[] {
  const separator = (label: string): Item => ({ label, kind: vscode.QuickPickItemKind.Separator });
  const toGraph: Item["run"] = graph && [LINK_COMMANDS.showGraph, graph];
  return [
    ...(isNamed ? [separator(inert(name))] : []),
    ...lines.flatMap((line, index) =>
      wrapped(line).map((part, row) => ({
        label: `${index + row === 0 ? "$(info)" : "$(blank)"} ${inert(part)}`,
        run: toGraph,
      })),
    ),
    separator(""),
    ...causes.slice(0, MOST_CAUSES).map(({ title, link }): Item => {
      return { label: "$(diff) Show what changed", description: inert(title), run: [SHOW_CHANGE, link] };
    }),
    ...(toGraph ? [{ label: "$(type-hierarchy) Show in graph", run: toGraph }] : []),
  ];
}

/** A row of the list does not wrap, and would cut off the end of a sentence: its reason. */
function wrapped(line: string): string[] {
  return line.match(/\S.{0,79}(?=\s|$)|\S+/g) ?? [];
}

/** The change that last rebuilt the active file, for "Show What Changed" from the palette. */
export async function changeBehindActiveFile(server: Server): Promise<ProjectTarget | undefined> {
  const causes = (await explain(server))?.flatMap((each) => each.causes);
  if (causes?.length === 0) inform("No recorded change has rebuilt this file.");
  if (!causes || causes.length < 2) return causes?.[0]?.link;
  const items = causes.map(({ title, link }) => ({ label: inert(title), link }));
  return (await vscode.window.showQuickPick(items, { placeHolder: "Which change?" }))?.link;
}
