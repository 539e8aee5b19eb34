import { isAsset } from "../bundler/transform/compiled.ts";
import type { Change } from "../model/index.ts";
import { diffValues, type Json, type JsonObject, valueChange } from "../model/json.ts";
import { isInstalled } from "../system/paths.ts";
import { picomatch } from "./glob.ts";
import type { InputKind } from "./kind.ts";

/** An entry of `plugins` by its module, and how many before it use the same one. Unlike an index, it stays put. */
export type PluginRef = [use: string, repeat: number];

interface Entry {
  ref: PluginRef;
  index: number;
  written: JsonObject;
  applies(file: string): boolean;
}

const entriesByOptions = new WeakMap<JsonObject, Entry[]>();

function entriesIn(options: JsonObject): Entry[] {
  let entries = entriesByOptions.get(options);
  if (entries) return entries;
  entries = ((options["plugins"] ?? []) as JsonObject[]).map((written, index, all) => ({
    ref: [written["use"] as string, all.slice(0, index).filter((other) => other["use"] === written["use"]).length],
    index,
    written,
    applies: matcherOf(written["include"]),
  }));
  entriesByOptions.set(options, entries);
  return entries;
}

function matcherOf(include: Json | undefined): (file: string) => boolean {
  if (include === undefined) return (file) => !isInstalled(file) && !isAsset(file) && !file.endsWith(".json");
  const patterns = ([include].flat() as string[]).filter((pattern) => pattern !== "" && pattern !== "!");
  const anyOf = (some: string[]): ((file: string) => boolean) => {
    const tests = some.map((pattern) => {
      const isMatch = picomatch()(pattern, { dot: true });
      // No wildcard matches "..", yet "anywhere" takes in a workspace's other packages.
      return (file: string) => isMatch(pattern.startsWith("**") ? file.replace(/^(\.\.\/)+/, "") : file);
    });
    return (file) => tests.some((test) => test(file));
  };
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  const isWanted = wanted.length === 0 && patterns.length > 0 ? matcherOf(undefined) : anyOf(wanted);
  const isLeftOut = anyOf(patterns.flatMap((pattern) => (pattern.startsWith("!") ? [pattern.slice(1)] : [])));
  return (file) => isWanted(file) && !isLeftOut(file);
}

export function parsePluginList(fingerprint: string): PluginRef[] {
  return fingerprint === "" ? [] : (JSON.parse(fingerprint) as PluginRef[]);
}

/** The user's plugins that apply to one file, in order. An edit of `plugins` that leaves them alone is none of its business. */
export const pluginListInput: InputKind = {
  name: "plugins",
  isFromOptions: true,
  fingerprint: (file, { options }) => listFor(file, options),
  changes(file, before, after, { options, optionsBefore = {} }) {
    // A failed build came between, and the options that were read are no longer known.
    if (listFor(file, optionsBefore) !== before)
      return [{ kind: "option", path: ["plugins"], change: "changed", after: options["plugins"] }];
    const [oldEntries, entries] = [entriesIn(optionsBefore), entriesIn(options)];
    const [old = [], now = []] = [before, after].map((each) => parsePluginList(each).map(String));
    const joinedOrLeft = [...old.filter((ref) => !now.includes(ref)), ...now.filter((ref) => !old.includes(ref))];
    const find = (among: Entry[], ref: string): Entry | undefined => among.find((each) => String(each.ref) === ref);
    const differences = joinedOrLeft.flatMap((ref) => {
      const [was, is] = [find(oldEntries, ref), find(entries, ref)];
      const path = ["plugins", String((is ?? was)?.index)];
      if (was && is) return diffValues(was.written["include"], is.written["include"], [...path, "include"]);
      const rival = is ? oldEntries[is.index] : was && entries[was.index];
      const isReplaced = rival && !find(is ? entries : oldEntries, String(rival.ref));
      if (isReplaced) return [valueChange([...path, "use"], (was ?? rival).ref[0], (is ?? rival).ref[0])];
      return was || is ? [valueChange(path, was?.written, is?.written)] : [];
    });
    // Only their order differs.
    const whole = valueChange(["plugins"], optionsBefore["plugins"], options["plugins"]);
    return (differences.length > 0 ? differences : [whole]).map((each): Change => ({ kind: "option", ...each }));
  },
  describe: () => ({ kind: "option", path: ["plugins"], depth: "names" }),
};

function listFor(file: string, options: JsonObject): string {
  const refs = entriesIn(options).flatMap((entry) => (entry.applies(file) ? [entry.ref] : []));
  return refs.length === 0 ? "" : JSON.stringify(refs);
}
