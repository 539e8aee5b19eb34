import { formatOf, redactConfig, redactValue, redactVariable, tryParseConfig } from "@culprit/engine/keys";
import { type Json, valueAt } from "@culprit/engine/model";
import type { Input, ParcelNotes, RequestNotes } from "./notes.ts";
import { type FileState, type ParcelState, valueKey, type Values } from "./state.ts";

/** One build's notes, indexed and with secrets hidden, beside what is known of the build before. */
export class Build {
  readonly notes: ParcelNotes;
  readonly requests: Map<string, RequestNotes>;
  readonly ran: Set<string>;
  /** Absent where there is none, or where Parcel's cache has since been written by another build. */
  readonly before: ParcelState | undefined;
  readonly files: Record<string, FileState> = {};
  readonly values: Values = {};
  readonly envFiles: Record<string, Json> = {};

  constructor(notes: ParcelNotes, last: ParcelState | undefined, secrets: string[]) {
    this.notes = notes;
    this.requests = new Map(notes.requests.map((request) => [request.id, request]));
    this.ran = new Set(notes.runs.map(({ id }) => id));
    const startsAfresh = notes.cache?.found === "nothing" || notes.cache?.found === "disabled";
    this.before = last && (startsAfresh || notes.cache?.leftBy.includes(last.build)) ? last : undefined;

    // A JSON file that is only imported is a module, and no config.
    const settings = notes.requests.filter(({ type }) => type !== "asset").flatMap(({ inputs }) => inputs);
    const configs = new Set(
      settings.flatMap((input) => (input.kind === "file" || input.kind === "key" ? input.file : [])),
    );
    for (const [file, { hash, modifiedAt, unsettled, text }] of Object.entries(notes.files)) {
      const isConfig = (configs.has(file) || last?.files[file]?.value !== undefined) && formatOf(file) !== undefined;
      const value = isConfig && text !== undefined ? parsed(file, text) : undefined;
      this.files[file] = unsettled ? { modifiedAt } : { hash, modifiedAt, value };
    }
    for (const [file, text] of Object.entries(notes.envFiles))
      if (text !== null) this.envFiles[file] = parsed(file, text) ?? {};
    for (const [name, value] of Object.entries(notes.env))
      this.values[valueKey({ kind: "env", name })] = value === null ? null : redactVariable(name, value, {});
    for (const [name, value] of Object.entries(notes.options))
      this.values[valueKey({ kind: "option", name })] = redactValue(value, [name], { secrets });
  }

  /** Its own, and those of the configs and plugins that it used. */
  inputsOf({ inputs, uses }: RequestNotes): Input[] {
    return [...inputs, ...uses.flatMap((id) => this.requests.get(id)?.inputs ?? [])];
  }

  wasEdited(file: string): boolean {
    const [old, now] = [this.before?.files[file]?.hash, this.files[file]?.hash];
    return old !== undefined && now !== undefined && old !== now;
  }

  /** The `.env` file that sets a variable, or did. */
  envFileOf(name: string): string | undefined {
    if (this.notes.inherited.includes(name)) return undefined;
    const setter = (files: Record<string, Json> = {}): string | undefined =>
      Object.keys(files).findLast((file) => valueAt(files, [file, name]) !== undefined);
    return setter(this.envFiles) ?? setter(this.before?.envFiles);
  }
}

function parsed(file: string, text: string): Json | undefined {
  const value = tryParseConfig(file, text);
  return value === undefined ? undefined : redactConfig(file, value);
}

export function moduleOf(request: RequestNotes | undefined): string | undefined {
  return request?.type === "asset" ? request.subject : undefined;
}
