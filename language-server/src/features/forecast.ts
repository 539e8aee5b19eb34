import fs from "node:fs";
import { type KeyRange, listKeys, nearestKey, rangeOfKey } from "@culprit/engine/key-ranges";
import { tryParseConfig } from "@culprit/engine/keys";
import { type BuildRecord, describeEdit, type Forecast, formatKeyPath, type ValueChange } from "@culprit/engine/model";
import { decodeText, ifThere } from "@culprit/engine/system";
import type { Position } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import type { ForecastMark } from "../protocol.ts";
import type { Session } from "../session.ts";
import { type ConfigView, configViews } from "../workspace/config-views.ts";
import { endOfLine, positionBeside, textOf } from "../workspace/text.ts";
import { forecastEdits } from "./key-changes.ts";

/** Past this, as after pasting another file, a mark on each line helps nobody. */
const MOST_MARKS = 200;

/** The line of each buffer's marks by key, for when half-typed text hides the key. */
const lastLines = new WeakMap<TextDocument, Map<string, number>>();

export function serveForecasts(session: Session): void {
  session.onRequest("culprit/forecast", ({ uri }) => {
    const views = configViews(session.workspace, uri);
    const document = views[0] && textOf(session.documents, uri);
    return views[0] && document ? marksOf(views[0].file, views, document) : [];
  });
}

export function isSaved(document: TextDocument): boolean {
  const bytes = ifThere(() => fs.readFileSync(URI.parse(document.uri).fsPath));
  return bytes !== undefined && decodeText(bytes) === document.getText();
}

function marksOf(file: string, views: ConfigView[], document: TextDocument): ForecastMark[] {
  const byKey = new Map<string, { edit: ValueChange; apps: { record: BuildRecord; forecast: Forecast }[] }>();
  for (const view of views) {
    for (const { edit, forecast } of forecastEdits(view, document)) {
      const id = JSON.stringify(edit.path);
      byKey.set(id, { edit, apps: [...(byKey.get(id)?.apps ?? []), { record: view.record, forecast }] });
    }
  }
  if (byKey.size === 0) return [];

  const keys = listKeys(file, document.getText());
  const saved = isSaved(document);
  const before = tryParseConfig(file, document.getText()) === undefined ? lastLines.get(document) : undefined;
  const lines = new Map<string, number>();
  const marks = [...byKey].slice(0, MOST_MARKS).map(([id, { edit, apps }]): ForecastMark => {
    const position = placeOf(document, keys, edit, before?.get(id));
    lines.set(id, position.line);
    const { text, tone } = describeEdit(apps, saved);
    // A mark that cannot stand on its own key says which it is about.
    const isGone = edit.change === "removed" || (before?.has(id) !== true && !rangeOfKey(keys, edit.path));
    const name = edit.path.length === 0 ? "keys reordered: " : isGone ? `without ${formatKeyPath(edit.path)}: ` : "";
    return { path: edit.path, position, text: name + text, tone };
  });
  lastLines.set(document, lines);
  return marks;
}

function placeOf(document: TextDocument, keys: KeyRange[], { path }: ValueChange, lastLine?: number): Position {
  const key = lastLine === undefined ? nearestKey(keys, path) : rangeOfKey(keys, path);
  return key ? positionBeside(document, keys, key) : endOfLine(document, lastLine ?? 0);
}
