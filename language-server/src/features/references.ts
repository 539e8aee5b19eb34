import { keyAt, listKeys } from "@culprit/engine/key-ranges";
import { type KeyPath, readersOf, subjectOfKey } from "@culprit/engine/model";
import type { Location } from "vscode-languageserver";
import type { Session } from "../session.ts";
import { type ConfigView, configViews } from "../workspace/config-views.ts";
import { rangeAt, rangeOf, textOf } from "../workspace/text.ts";

/** More readers than this read a setting that none of them spells out, so their text is not searched. */
const MOST_SEARCHED = 200;

/** Find References on a key: the modules that depend on it, each at its first mention of the key if it has one. */
export function serveReferences({ connection, documents, workspace }: Session): void {
  connection.onReferences(({ textDocument: { uri }, position }) => {
    const document = documents.get(uri);
    const views = configViews(workspace, uri);
    if (!document || !views[0]) return null;
    const key = keyAt(listKeys(views[0].file, document.getText()), document.offsetAt(position));
    if (!key) return null;
    const readers = new Set(views.flatMap((view) => readersIn(view, key.path).map((file) => view.project.uriOf(file))));
    const name = (key.path.at(-1) ?? "").replace(/[^\w]/g, "\\$&");
    const mention = new RegExp(`(?<![\\w$])${name}(?![\\w$])`);
    return [...readers].map((reader): Location => {
      const text = readers.size <= MOST_SEARCHED && !key.element ? textOf(documents, reader) : undefined;
      const found = text && mention.exec(text.getText());
      const range = found ? rangeOf(text, { start: found.index, end: found.index + found[0].length }) : rangeAt();
      return { uri: reader, range };
    });
  });
}

function readersIn({ record, file }: ConfigView, path: KeyPath): string[] {
  const { compiled, resolved } = readersOf(record, subjectOfKey(record.snapshot, file, path));
  // An imported JSON file is a module that reads itself. Those who import it are what the user is after.
  const importers = compiled.includes(file) ? record.graph.modules.filter(({ imports }) => imports.includes(file)) : [];
  return [...compiled, ...resolved, ...importers.map((module) => module.path)].filter((module) => module !== file);
}
