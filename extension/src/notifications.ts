import * as vscode from "vscode";
import { inert } from "./text.ts";

export function inform(message: string): void {
  void vscode.window.showInformationMessage(inert(message));
}

export function warnWithLog(message: string): void {
  void vscode.window
    .showWarningMessage(inert(message), "Show Log")
    .then((choice) => choice && vscode.commands.executeCommand("culprit.showLog"));
}
