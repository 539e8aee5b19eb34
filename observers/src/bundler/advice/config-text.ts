import path from "node:path";
import { type KeyRange, listKeys, nearestKey, rangeOfKey } from "@culprit/engine/key-ranges";
import { type Cause, type FixEdit, type Json, type Place, valueAt } from "@culprit/engine/model";
import { isOutside, lineAndColumnOf, toProjectPath, toSystemPath } from "@culprit/engine/system";
import type { Inputs } from "../stale/inputs.ts";

export type Advice = Pick<Cause, "fix" | "at" | "edit" | "note">;

export function placeIn(file: string, text: string, offset: number): Place {
  return { file, ...lineAndColumnOf(text, offset) };
}

/** The bundler's config as it is written. An edit is offered only where the text says all that the options hold. */
export class ConfigText {
  readonly #inputs: Inputs;
  #listed: KeyRange[] | undefined;
  readonly #text: string;
  readonly file: string | undefined;

  constructor(inputs: Inputs) {
    const [file] = inputs.notes.configFiles;
    this.#inputs = inputs;
    this.file = file && inputs.pathOf(file);
    this.#text = this.file ? inputs.text(this.file) : "";
  }

  /** A project file as code that names it from the bundler's context, in CommonJS and ES modules alike. */
  request(file: string): string {
    const relative = toProjectPath(this.#inputs.notes.context, toSystemPath(this.#inputs.root, file));
    return JSON.stringify(isOutside(relative) ? relative : `./${relative}`);
  }

  option(...keys: string[]): Json | undefined {
    return valueAt(this.#inputs.notes.options, keys);
  }

  /** Whether `cache.buildDependencies` names this project file. Newer webpacks turn each entry into an object. */
  lists(file: string): boolean {
    const entries = Object.values(this.option("cache", "buildDependencies") ?? {}).flat() as Json[];
    return entries
      .map((entry) => valueAt(entry, ["dependency"]) ?? entry)
      .some(
        (each) =>
          typeof each === "string" && this.#inputs.pathOf(path.resolve(this.#inputs.notes.context, each)) === file,
      );
  }

  /** Whether a change to this project file drops the cache. */
  dropsCache(file: string): boolean {
    const found = this.#inputs.notes.cache.buildDependencies?.files ?? [];
    return this.lists(file) || found.some((each) => this.#inputs.pathOf(each) === file);
  }

  at(...keys: string[]): Place | undefined {
    const range = nearestKey(this.#keys(), keys);
    return range && this.file ? placeIn(this.file, this.#text, range.key.start) : undefined;
  }

  has(...keys: string[]): boolean {
    return rangeOfKey(this.#keys(), keys) !== undefined;
  }

  /** Puts code first in the object or list at this key. */
  prepend(keys: string[], opener: "{" | "[", code: string, title: string): FixEdit | undefined {
    const { key, value } = rangeOfKey(this.#keys(), keys) ?? {};
    if (!key || !value || this.#text[value.start] !== opener) return undefined;
    const written = this.#text.slice(value.start, value.end);
    if (written.includes("...") || !/[}\]]$/.test(written)) return undefined;
    const find = this.#text.slice(key.start, value.start + 1);
    const gap = /^\s*/.exec(written.slice(1))?.[0] ?? "";
    return this.#replace(find, `${find}${gap}${code},${gap === "" ? " " : ""}`, title);
  }

  /** Adds a key that the config does not mention anywhere, before another at the top. */
  addTopKey(name: string, code: string, title: string): FixEdit | undefined {
    if (new RegExp(`\\b${name}\\b`).test(this.#text)) return undefined;
    const edits = this.#keys().flatMap(({ path: keys, key, value }) => {
      if (keys.length !== 1 || !value) return [];
      const find = this.#text.slice(key.start, value.start);
      const gap = /\s*$/.exec(this.#text.slice(0, key.start))?.[0].replace(/^\s*?(?=\r?\n[ \t]*$)/, "") || " ";
      return this.#replace(find, `${name}: ${code},${gap}${find}`, title) ?? [];
    });
    return edits[0];
  }

  /** Parsed only when there is advice to place. */
  #keys(): KeyRange[] {
    return (this.#listed ??= this.file ? listKeys(this.file, this.#text) : []);
  }

  #replace(find: string, replacement: string, title: string): FixEdit | undefined {
    const isOnce = this.#text.indexOf(find) === this.#text.lastIndexOf(find);
    return isOnce && this.file ? { kind: "replace", title, file: this.file, find, replacement } : undefined;
  }
}
