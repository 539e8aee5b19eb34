import { formatOf, hide, redactConfig, tryParseConfig } from "@culprit/engine/keys";
import {
  type Change,
  diffValues,
  type Forecast,
  forecastChanges,
  isHidden,
  isSameSeries,
  type Json,
  pathsOverlap,
  reorderings,
  subjectOfKey,
  valueAt,
  type ValueChange,
} from "@culprit/engine/model";
import { faultsInOptions, optionsFrom } from "@culprit/engine/options";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { ConfigView } from "../workspace/config-views.ts";

/** What each buffer held when it last parsed, so that half-typed text changes no answer. */
const lastParsed = new WeakMap<TextDocument, Json>();

/** Undefined for a script, whose values only running it can tell. */
function parsedText(file: string, document: TextDocument): Json | undefined {
  const parsed = formatOf(file) && tryParseConfig(file, document.getText());
  if (parsed !== undefined) lastParsed.set(document, parsed);
  return lastParsed.get(document);
}

const isOwnConfig = ({ file, record }: ConfigView): boolean =>
  record.tool === "culprit" && file === record.snapshot.optionsFile;

/** The deepest keys of the text that differ from what the build saw, and the objects whose keys have moved. */
export function changesSinceBuild(view: ConfigView, document: TextDocument): ValueChange[] {
  const { file, record } = view;
  const { files, options } = record.snapshot;
  const parsed = parsedText(file, document);
  const seen = isOwnConfig(view) ? options : valueAt(files, [file]);
  if (parsed === undefined || seen === undefined) return [];

  const revealed = valueAt(options, ["revealEnv"]);
  const revealEnv = Array.isArray(revealed) ? revealed.map(String) : [];
  const now = redactConfig(file, isOwnConfig(view) ? optionsFrom(parsed, record.mode) : parsed, [], { revealEnv });
  // Merging with the defaults decides the order of the top-level options, and variables have none.
  const moved = reorderings(seen, now).filter(
    ({ path }) => path.length > 0 || !(isOwnConfig(view) || formatOf(file) === "dotenv"),
  );
  return [...diffValues(seen, now), ...moved]
    .map((change) =>
      // The build may have known a value for a secret where its name and text do not show it.
      isHidden(change.before) && change.after !== undefined ? { ...change, after: hide(change.after) } : change,
    )
    .filter(({ before, after }) => before !== after);
}

export function asChange({ file, record }: ConfigView, { path, ...values }: ValueChange): Change {
  // With no path, the subject would be the file, and each reader of a key would seem to see the change.
  const subject = path.length > 0 ? subjectOfKey(record.snapshot, file, path) : { kind: "key" as const, file, path };
  return { ...subject, ...values };
}

export interface ForecastEdit {
  edit: ValueChange;
  forecast: Forecast;
}

/** What each edit since the build would redo by itself. */
export function forecastEdits(view: ConfigView, document: TextDocument): ForecastEdit[] {
  const { project, record, file } = view;
  const edits = changesSinceBuild(view, document);
  const recent = project.records().filter((build) => isSameSeries(build, record));
  const faults = isOwnConfig(view) && edits.length > 0 ? faultsInOptions(parsedText(file, document) ?? {}) : [];
  const blocklist = edits.find(({ path }) => path.join() === "optionInvalidation,blocklist");
  const isBlocklistValid = !faults.some(({ path }) => path[0] === "optionInvalidation");
  // An edit of the blocklist decides what the others do.
  const basis =
    isOwnConfig(view) && blocklist && isBlocklistValid ? { blocklist: blocklist.after as string[] } : undefined;
  return edits.map((edit) => {
    const errors = faults.filter(({ path }) => pathsOverlap(path, edit.path)).map(({ message }) => ({ message }));
    const changes = errors.length > 0 ? [] : [asChange(view, edit)];
    const forecast = forecastChanges(record, changes, { recent, ...basis });
    return { edit, forecast: { ...forecast, ...(errors.length > 0 && { errors }) } };
  });
}
