import { valueAt } from "../model/json.ts";
import { installedPackageOf } from "../system/paths.ts";
import { changeBetween, type InputKind } from "./kind.ts";

export function keyOfCode(name: string, file: string): string {
  return JSON.stringify([name, file]);
}

export function parseCodeKey(key: string): { name: string; file: string } {
  const [name, file] = JSON.parse(key) as [string, string];
  return { name, file };
}

/** A file that a plugin runs, as opposed to one that it reads. */
export const codeInput: InputKind = {
  name: "code",
  fingerprint: (key, { disk }) => disk.hash(parseCodeKey(key).file),
  source: (key) => parseCodeKey(key).file,
  changes: (key, before, after) => [{ kind: "tool", ...parseCodeKey(key), change: changeBetween(before, after) }],
  describe: (key) => ({ kind: "file", file: parseCodeKey(key).file }),
};

/** What a snapshot shows for a plugin, by the module that it is entered at: its package's version, or a short hash. */
export const pluginVersionInput: InputKind = {
  name: "plugin-version",
  fingerprint(key, world) {
    const { file } = parseCodeKey(key);
    const installed = installedPackageOf(file);
    const version = installed && valueAt(world.validConfig(`${installed.folder}/package.json`), ["version"]);
    return typeof version === "string" ? version : world.disk.hash(file).slice(0, 8);
  },
  changes: (key, before, after, world) => codeInput.changes(key, before, after, world),
  describe: (key) => ({ kind: "tool", name: parseCodeKey(key).name }),
};
