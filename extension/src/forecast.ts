import * as vscode from "vscode";
import type { ForecastMark } from "../../language-server/src/protocol.ts";
import type { Server } from "./server.ts";

const TYPING_PAUSE_MS = 80;

/** The sign says what the colour does. */
const LOOKS: Record<ForecastMark["tone"], { sign: string; colour: string }> = {
  free: { sign: "✓", colour: "charts.green" },
  costly: { sign: "↻", colour: "editorWarning.foreground" },
  failing: { sign: "✗", colour: "editorError.foreground" },
};

/** Writes beside each edited key what saving would rebuild. As a decoration, since the editor cuts long inlay hints short. */
export function showForecasts(server: Server, log: vscode.LogOutputChannel): vscode.Disposable {
  const type = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 1.5em", fontStyle: "italic" } });
  let hasHistory = false;
  let timer: NodeJS.Timeout | undefined;

  async function update(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    const { version, uri } = document;
    const isWanted = uri.scheme === "file" && vscode.workspace.getConfiguration("culprit").get("forecast", true);
    const marks = isWanted ? await server.request("culprit/forecast", { uri: uri.toString() }) : [];
    if (document.version === version) editor.setDecorations(type, marks.map(decorationOf));
  }

  function schedule(): void {
    // Until a history is known there is nothing to forecast from, and asking would start the server.
    if (!hasHistory) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const editor of vscode.window.visibleTextEditors) {
        update(editor).catch((error: unknown) => log.warn(`No forecast: ${String(error)}`));
      }
    }, TYPING_PAUSE_MS);
  }

  return vscode.Disposable.from(
    type,
    { dispose: () => clearTimeout(timer) },
    server.on("culprit/historyChanged", () => {
      hasHistory = true;
      schedule();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === "file" && schedule()),
    vscode.workspace.onDidSaveTextDocument(schedule),
    vscode.window.onDidChangeVisibleTextEditors(schedule),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("culprit.forecast") && schedule(),
    ),
  );
}

function decorationOf({ position: { line, character }, text, tone }: ForecastMark): vscode.DecorationOptions {
  const { sign, colour } = LOOKS[tone];
  // The text ends up in a style sheet's string, where a backslash would start an escape.
  const contentText = `${sign} ${text.replace(/\p{Cc}+/gu, " ").replaceAll("\\", "⧵")}`;
  return {
    range: new vscode.Range(line, character, line, character),
    renderOptions: { after: { contentText, color: new vscode.ThemeColor(colour) } },
  };
}
