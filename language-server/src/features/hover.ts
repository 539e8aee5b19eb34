import { keyAt, listKeys, overriderOf } from "@culprit/engine/key-ranges";
import {
  type Cause,
  describeEdit,
  explainKey,
  isSameSeries,
  type KeyPath,
  pathsOverlap,
  say,
  sayChangeSinceBuild,
  sayWrittenAgain,
  subjectTarget,
  unitOf,
} from "@culprit/engine/model";
import { MarkupKind } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { bold, commandLink, fromSentence, lines } from "../markdown.ts";
import { LINK_COMMANDS } from "../protocol.ts";
import type { Session } from "../session.ts";
import { type ConfigView, configViews } from "../workspace/config-views.ts";
import { rangeOf } from "../workspace/text.ts";
import { isSaved } from "./forecast.ts";
import { asChange, forecastEdits } from "./key-changes.ts";

const BUILDS_LOOKED_BACK = 100;
const EDITS_SHOWN = 3;

export function serveHovers({ connection, documents, workspace }: Session): void {
  connection.onHover(({ textDocument, position }) => {
    const document = documents.get(textDocument.uri);
    const views = configViews(workspace, textDocument.uri);
    if (!document || !views[0]) return null;
    const offset = document.offsetAt(position);
    const keys = listKeys(views[0].file, document.getText());
    const key = keyAt(keys, offset);
    if (!key) return null;
    const overrider = overriderOf(views[0].file, keys, key);
    const sections = overrider
      ? [fromSentence(sayWrittenAgain(overrider.path, document.positionAt(overrider.key.start).line + 1))]
      : views.map((view) =>
          lines(views.length > 1 && `In ${bold(view.project.name)}`, explain(view, document, key.path)),
        );
    return {
      contents: { kind: MarkupKind.Markdown, value: sections.join("\n\n---\n\n") },
      range: rangeOf(document, offset < key.key.end ? key.key : (key.value ?? key.key)),
    };
  });
}

function explain(view: ConfigView, document: TextDocument, path: KeyPath): string {
  const { project, file, record } = view;
  const recent = project
    .records()
    .filter((build) => isSameSeries(build, record))
    .slice(0, BUILDS_LOOKED_BACK);
  const { sentences, lastChange } = explainKey(record, recent, file, path);
  const edits = forecastEdits(view, document)
    .filter(({ edit }) => edit.path.length > 0 && pathsOverlap(edit.path, path))
    .slice(0, EDITS_SHOWN)
    .map(({ edit, forecast }) => {
      const { text } = describeEdit([{ record, forecast }], isSaved(document));
      return say`${sayChangeSinceBuild(asChange(view, edit), record)} · ${text}`;
    });
  return lines(
    ...sentences.map(fromSentence),
    ...edits.map(fromSentence),
    lastChange && linksTo(project.uri, lastChange.build, lastChange.causes, unitOf(record.tool)),
  );
}

function linksTo(project: string, build: number, causes: Cause[], unit: string): string | undefined {
  const targets = causes.map(subjectTarget);
  const [target] = targets;
  if (!target) return undefined;
  const subjects = targets.flatMap((each) => (each.kind === "subject" ? [each.subject] : []));
  const links = [commandLink("Show in graph", LINK_COMMANDS.showGraph, { project, build, target })];
  if (causes.some(({ modules }) => modules.length > 0)) {
    links.push(commandLink(`List ${unit}s`, LINK_COMMANDS.listModules, { project, build, subjects }));
  }
  return links.join(" · ");
}
