import { listKeys, nearestKey, overriderOf, rangeOfKey } from "@culprit/engine/key-ranges";
import {
  type Cause,
  describeDependents,
  describeRebuildBy,
  isSameSeries,
  ownReadersOf,
  pathsOverlap,
  subjectOfKey,
  subjectTarget,
} from "@culprit/engine/model";
import { type CodeLens, CodeLensRefreshRequest, type InlayHint } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { label } from "../markdown.ts";
import { LINK_COMMANDS, SHOW_CHANGE } from "../protocol.ts";
import type { Session } from "../session.ts";
import { type ConfigView, configViews } from "../workspace/config-views.ts";
import { positionBeside, rangeOf } from "../workspace/text.ts";
import { changesSinceBuild } from "./key-changes.ts";

interface Settings {
  inlayHints?: boolean;
  codeLens?: boolean;
  forecast?: boolean;
}

/** Inlay hints with how many modules depend on a key, and a CodeLens on each key behind the last rebuild. */
export function serveKeyMarks({ connection, documents, workspace }: Session): void {
  let settings: Settings = {};

  function refresh(): void {
    // A client that cannot refresh asks again at the next edit.
    connection.languages.inlayHint.refresh().catch(() => {});
    connection.sendRequest(CodeLensRefreshRequest.type).catch(() => {});
  }
  workspace.onHistoryChanged(refresh);
  connection.onDidChangeConfiguration((change) => {
    settings = (change.settings as { culprit?: Settings } | null)?.culprit ?? settings;
    refresh();
  });

  connection.languages.inlayHint.on(({ textDocument: { uri }, range }) => {
    const document = documents.get(uri);
    if (!document || settings.inlayHints === false) return [];
    return hintsIn(document, configViews(workspace, uri), settings.forecast !== false).filter(
      ({ position }) => position.line >= range.start.line && position.line <= range.end.line,
    );
  });
  connection.onCodeLens(({ textDocument: { uri } }) => {
    const document = documents.get(uri);
    if (!document || settings.codeLens === false) return [];
    const views = configViews(workspace, uri);
    return views.flatMap((view) => lensesIn(document, view, views.length > 1));
  });
}

function hintsIn(document: TextDocument, views: ConfigView[], yieldsToForecast: boolean): InlayHint[] {
  if (!views[0]) return [];
  const { file: name } = views[0];
  const keys = listKeys(name, document.getText());
  const { tool } = views[0].record;
  const edits = yieldsToForecast ? views.flatMap((view) => changesSinceBuild(view, document)) : [];
  return keys.flatMap((key) => {
    if (edits.some(({ path }) => path.length > 0 && pathsOverlap(path, key.path))) return [];
    const text = describeDependents(
      views.flatMap(({ record, file }) => ownReadersOf(record, subjectOfKey(record.snapshot, file, key.path)) ?? []),
      tool,
    );
    if (!text || overriderOf(name, keys, key)) return [];
    return [{ position: positionBeside(document, keys, key), label: text, paddingLeft: true }];
  });
}

function lensesIn(document: TextDocument, { project, file, record }: ConfigView, isNamed: boolean): CodeLens[] {
  const build = project.records().find((each) => isSameSeries(each, record) && each.causes.length > 0);
  if (!build) return [];
  const keys = listKeys(file, document.getText());
  const byLine = new Map<number, { range: CodeLens["range"]; causes: [Cause, ...Cause[]] }>();
  for (const cause of build.causes) {
    if (!("file" in cause) || cause.file !== file) continue;
    const path = "path" in cause ? cause.path : cause.kind === "env" ? [cause.name] : undefined;
    if (!path) continue;
    const key = rangeOfKey(keys, path) ?? nearestKey(keys, path);
    const range = rangeOf(document, key?.key ?? { start: 0, end: 0 });
    const known = byLine.get(range.start.line);
    if (known) known.causes.push(cause);
    else byLine.set(range.start.line, { range, causes: [cause] });
  }
  return [...byLine.values()].flatMap(({ range, causes }) => {
    const link = [{ project: project.uri, build: build.id, target: subjectTarget(causes[0]) }];
    const title = label(`${isNamed ? `${project.name}: ` : ""}${describeRebuildBy(causes, build)}`);
    return [
      { range, command: { title, command: LINK_COMMANDS.showGraph, arguments: link } },
      { range, command: { title: "Show what changed", command: SHOW_CHANGE, arguments: link } },
    ];
  });
}
