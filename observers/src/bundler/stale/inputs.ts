import fs from "node:fs";
import path from "node:path";
import { formatOf, hide, redactConfig, redactVariable, tryParseConfig } from "@culprit/engine/keys";
import { type Change, diffValues, isHidden, type Json, valueAt, valueChange } from "@culprit/engine/model";
import {
  decodeText,
  digest,
  installedPackageOf,
  isInstalled,
  toProjectPath,
  toSystemPath,
} from "@culprit/engine/system";
import type { BundlerNotes } from "../notes.ts";
import { type Variables, variablesIn } from "../variables.ts";

/** Something that a module's result rests on. A `key` with an empty path is all of a config file. */
export type Input =
  | { kind: "file"; file: string }
  | { kind: "key"; file: string; path: string[] }
  | { kind: "option"; path: string[] }
  | { kind: "env"; name: string };

/** Longer files are data, and are kept as a hash. */
const LONGEST_CONFIG = 20_000;

export function inputId(input: Input): string {
  return JSON.stringify(input);
}

/** The inputs of one build as they are now. Values come with secrets hidden, and files are read once. */
export class Inputs {
  readonly root: string;
  readonly notes: BundlerNotes;
  readonly #paths = new Map<string, string>();
  readonly #bytes = new Map<string, Buffer | undefined>();
  readonly #parsed = new Map<string, Json | undefined>();
  readonly #variables: Variables;

  constructor(root: string, notes: BundlerNotes) {
    this.root = root;
    this.notes = notes;
    this.#variables = variablesIn(notes, root);
  }

  pathOf(file: string): string {
    let known = this.#paths.get(file);
    if (known === undefined) this.#paths.set(file, (known = toProjectPath(this.root, file)));
    return known;
  }

  /** The package that a file is part of, or else the file. */
  nameOf(file: string): string {
    return installedPackageOf(this.pathOf(file))?.name ?? this.pathOf(file);
  }

  /** Undefined for what is no file that can be read. */
  bytes(file: string): Buffer | undefined {
    if (!this.#bytes.has(file)) {
      try {
        const place = toSystemPath(this.root, file);
        this.#bytes.set(
          file,
          fs.statSync(place, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(place) : undefined,
        );
      } catch {
        this.#bytes.set(file, undefined);
      }
    }
    return this.#bytes.get(file);
  }

  text(file: string): string {
    return decodeText(this.bytes(file) ?? Buffer.of());
  }

  /** In clear. Undefined if it is not there, or does not parse. */
  parsed(file: string): Json | undefined {
    if (!this.#parsed.has(file)) this.#parsed.set(file, this.bytes(file) && tryParseConfig(file, this.text(file)));
    return this.#parsed.get(file);
  }

  whole(file: string): Input {
    const isConfig = formatOf(file) && !isInstalled(file) && (this.bytes(file)?.length ?? Infinity) < LONGEST_CONFIG;
    return isConfig && this.parsed(file) !== undefined ? { kind: "key", file, path: [] } : { kind: "file", file };
  }

  /** The first of these names that `fits`, in a folder or above it. */
  findUp(folder: string, names: string[], fits: (file: string) => boolean = () => true): string | undefined {
    const found = names
      .map((name) => this.pathOf(path.join(folder, name)))
      .find((file) => this.bytes(file) && fits(file));
    return found ?? (path.dirname(folder) === folder ? undefined : this.findUp(path.dirname(folder), names, fits));
  }

  valueOf(input: Input): Json | undefined {
    switch (input.kind) {
      case "file": {
        const bytes = this.bytes(input.file);
        return bytes && digest(bytes);
      }
      case "key": {
        const value = valueAt(this.parsed(input.file), input.path);
        return value === undefined ? undefined : redactConfig(input.file, value, input.path);
      }
      case "option": {
        const value = valueAt(this.notes.options, input.path);
        return value === undefined ? undefined : this.#variables.hidden(value, input.path);
      }
      case "env": {
        const value = this.notes.environment?.[input.name];
        return value === undefined ? undefined : redactVariable(input.name, value, {});
      }
    }
  }

  /** How an input differs from a value that it had. */
  changesSince(input: Input, before: Json | undefined): Change[] {
    const after = this.valueOf(input);
    if (input.kind === "file" || input.kind === "env") {
      if (before === after) return [];
      const { path: _path, change, ...values } = valueChange([], before, after);
      return [{ ...input, change, ...(input.kind === "env" && values) }];
    }
    // A half-typed file says nothing of its keys.
    if (input.kind === "key" && this.bytes(input.file) && this.parsed(input.file) === undefined) return [];
    const none = input.kind === "option" || input.path.length === 0 ? {} : undefined;
    return diffValues(before ?? none, after ?? none, input.path)
      .filter((change) => !isSameSecret(change.before, change.after))
      .map((change) => ({ ...input, ...change }));
  }
}

/** A value is hidden in a build where a variable gave it, and in clear where a default did. */
function isSameSecret(one: Json | undefined, other: Json | undefined): boolean {
  if (one === undefined || other === undefined) return false;
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, at) => item === other[at] || isSameSecret(item, other[at]));
  return (isHidden(one) || isHidden(other)) && hide(one) === hide(other);
}
