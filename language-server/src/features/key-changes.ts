import { listKeys, nearestKey } from "@culprit/engine/key-ranges";
import { hide, redactConfig, tryParseConfig } from "@culprit/engine/keys";
import { diffValues, isHidden, type Json, valueAt, type ValueChange } from "@culprit/engine/model";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Session } from "../session.ts";
import { type ConfigView, configViews } from "../workspace/config-views.ts";
import { rangeOf, textOf } from "../workspace/text.ts";

/** What each buffer held when it last parsed, so that half-typed text changes no answer. */
const lastParsed = new WeakMap<TextDocument, Json>();

export function serveKeyChanges(session: Session): void {
  session.onRequest("culprit/keyChanges", ({ uri }) => {
    const document = textOf(session.documents, uri);
    if (!document) return [];
    return configViews(session.workspace, uri).map((view) => {
      const keys = listKeys(view.file, document.getText());
      const changes = changesSinceBuild(view, document).map((change) => {
        const place = nearestKey(keys, change.path);
        return { ...change, ...(place && { range: rangeOf(document, place.key) }) };
      });
      return { project: view.project.uri, build: view.record.id, changes };
    });
  });
}

/** The deepest keys of the text that differ from what the build saw. */
export function changesSinceBuild({ file, record: { snapshot } }: ConfigView, document: TextDocument): ValueChange[] {
  const parsed = tryParseConfig(file, document.getText()) ?? lastParsed.get(document);
  const seen = valueAt(snapshot.files, [file]);
  if (parsed === undefined || seen === undefined) return [];
  lastParsed.set(document, parsed);

  const revealed = valueAt(snapshot.options, ["revealEnv"]);
  const revealEnv = Array.isArray(revealed) ? revealed.map(String) : [];
  return diffValues(seen, redactConfig(file, parsed, [], { revealEnv }))
    .map((change) =>
      // The build may have known a value for a secret where its name and text do not show it.
      isHidden(change.before) && change.after !== undefined ? { ...change, after: hide(change.after) } : change,
    )
    .filter(({ before, after }) => before !== after);
}
